"""Measure the runs that the shipped models learn from. It resumes, and `--part` does a share at a time."""

import argparse
import random
import re
from collections import defaultdict
from pathlib import Path

import corpus
import families
import numpy as np
from generated import drawing, sizes

import portfolio
from portfolio.models import family_folds

ROOT = Path(__file__).parents[1]
BUILD = ROOT / "build"
# Nearly every run on these would use up the cut-off, which costs much and teaches nothing.
TOO_HARD = r"rand-2-50-23.*|rand-3-24-24|fischer|patat|eternity"


def corpus_sample(folder: Path, most: int, kinds: tuple[str, ...]) -> list[Path]:
    """A seeded sample of each family. The speed benchmark's rows stay out."""
    by_family = defaultdict(list)
    for row in corpus.rows(folder):
        path = folder / row["file"]
        wanted = row["kind"] in kinds and row["bench"] != "yes"
        if wanted and not re.fullmatch(f"conformance.*|{TOO_HARD}", path.parent.name):
            by_family[corpus.family(path)].append(path)
    return [path for paths in by_family.values() for path in random.Random(0).sample(paths, min(most, len(paths)))]


def gac_pwc(folder: Path):
    drawn = BUILD / "generated/gac-pwc"
    files = corpus_sample(folder, 20, ("table", "global")) + families.write_draws(families.TRAINING["gac-pwc"], drawn)
    yield files + drawing.write_draws(sizes.GAC_PWC, drawn), dict(task="search", algorithms=["ct", "pw-ct"])


def minimal(folder: Path):
    drawn, options = BUILD / "generated/minimal", dict(task="minimal", algorithms=["pertuple", "allsol"], cases="both")
    files = corpus_sample(folder, 4, ("table",)) + families.write_draws(families.TRAINING["minimal"], drawn)
    yield files, dict(options, most_clusters=20)
    yield drawing.write_draws(sizes.MINIMAL, drawn), dict(options, most_clusters=4)


PLANS = {"gac-pwc": gac_pwc, "minimal": minimal}
"""For each model, a function of the corpus. It yields batches of files, each with its arguments of `collect`."""


def merged(name: str, batches: list[portfolio.Runs]) -> portfolio.Runs:
    """The runs of several batches as one, with folds by family."""
    first = batches[0]
    if any((batch.steps, batch.algorithms) != (first.steps, first.algorithms) for batch in batches):
        raise ValueError(f"the runs of {name} differ in their features or algorithms")

    def joined(table):
        return np.concatenate([getattr(batch, table) for batch in batches]).tolist()

    def by_step(table):
        return np.vstack([getattr(each, table)[:, list(map(list(each.steps).index, first.steps))] for each in batches])

    return first.replace(
        **{table: joined(table) for table in ("instances", "families", "runtimes", "status")},
        **{table: by_step(table) for table in ("costs", "step_status")},
        features=np.vstack([batch.columns(first.feature_names) for batch in batches]),
        folds=family_folds(joined("families")),
        name=name,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--task", choices=PLANS, required=True)
    parser.add_argument("--part", default="1/1", metavar="I/N", help="the last part writes data/runs/TASK")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    part, parts = map(int, arguments.part.split("/"))
    batches = [
        portfolio.collect(
            # The last part also measures whatever the others have left.
            files if part == parts else files[part - 1 :: parts],
            output=BUILD / "runs" / arguments.task / str(number),
            timeout=10.0,
            jobs=arguments.jobs,
            family=corpus.family,
            **options,
        )
        for number, (files, options) in enumerate(PLANS[arguments.task](arguments.corpus), 1)
    ]
    runs = merged(arguments.task, batches)
    if part == parts:
        runs.save(ROOT / "data/runs" / arguments.task)
    print(runs)


if __name__ == "__main__":
    main()
