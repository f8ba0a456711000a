"""Measure the runs that the shipped models learn from. It resumes, and `--part` does a share at a time."""

import argparse
import functools
import random
import re
from collections import defaultdict
from pathlib import Path

import corpus
import families
import public
from generated import drawing, sizes

import portfolio
from portfolio.models import family_folds, merge

ROOT = Path(__file__).parents[1]
BUILD = ROOT / "build"
# Nearly every run on these would use up the cut-off, which costs much and teaches nothing.
TOO_HARD = r"rand-2-50-23.*|rand-3-24-24|fischer|patat|eternity"
_BLAMING = "search(cliques, order=rotating, values=saved)"
# Plain `ct` and `pw-ct` add nothing to these, which hold each of them with a better order.
SEARCHES = [
    "cdcl",
    _BLAMING,
    "search(pw-ct, order=dom/chs, values=saved)",
    "search(cliques, order=dom/chs, values=saved)",
    "sat",
    "cp-sat",
]
OPTIMISERS = ["descend", f"descend({_BLAMING})", "cp-sat", "lns", "lns(search(ct, order=rotating))", "cores"]
SEARCH_INSTANCES, OPTIMISE_INSTANCES = 205, 169


def corpus_sample(folder: Path, most: int, kinds: tuple[str, ...]) -> list[Path]:
    """A seeded sample of each family. The speed benchmark's rows stay out."""
    by_family = defaultdict(list)
    for row in corpus.rows(folder):
        path = folder / row["file"]
        wanted = row["kind"] in kinds and row["bench"] != "yes"
        if wanted and not re.fullmatch(f"conformance.*|{TOO_HARD}", path.parent.name):
            by_family[corpus.family(path)].append(path)
    return [path for paths in by_family.values() for path in random.Random(0).sample(paths, min(most, len(paths)))]


def gac_pwc(folders):
    drawn = BUILD / "generated/gac-pwc"
    files = corpus_sample(folders.corpus, 20, ("table", "global")) + families.write_draws(
        families.TRAINING["gac-pwc"], drawn
    )
    yield files + drawing.write_draws(sizes.GAC_PWC, drawn), dict(task="search", algorithms=["ct", "pw-ct"])


def minimal(folders):
    drawn, options = BUILD / "generated/minimal", dict(task="minimal", algorithms=["pertuple", "allsol"], cases="both")
    files = corpus_sample(folders.corpus, 4, ("table",)) + families.write_draws(families.TRAINING["minimal"], drawn)
    yield files, dict(options, most_clusters=20)
    yield drawing.write_draws(sizes.MINIMAL, drawn), dict(options, most_clusters=4)
    lines = public.product_lines(folders.lines)
    yield list(lines), dict(options, most_clusters=2, family=lines.get)


def _public(task: str, algorithms: list[str], count: int, folders):
    found = [
        each for each in public.instances(folders.competition, folders.corpus) if each.optimises == (task == "optimise")
    ]
    drawn = public.in_order(found, folders.corpus)[:count]
    family = {each.path: each.family for each in drawn}
    yield list(family), dict(task=task, algorithms=algorithms, family=family.get)


PLANS = {
    "search": functools.partial(_public, "search", SEARCHES, SEARCH_INSTANCES),
    "optimise": functools.partial(_public, "optimise", OPTIMISERS, OPTIMISE_INSTANCES),
    "gac-pwc": gac_pwc,
    "minimal": minimal,
}
"""For each model, a function of the folders. It yields batches of files, each with its arguments of `collect`."""


def as_shipped(name: str, runs: portfolio.Runs, folders) -> portfolio.Runs:
    """Scored by PAR2 and by family, with related families in one fold."""
    groups = {each.family: each.group for each in public.instances(folders.competition, folders.corpus)}
    relatives = [groups.get(family, family) for family in runs.families]
    return runs.replace(name=name, relatives=relatives, folds=family_folds(relatives), penalty=2, by_family=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("competition", type=Path)
    parser.add_argument("lines", type=Path, help="a folder of feature models")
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
            **{"family": corpus.family, **options},
        )
        for number, (files, options) in enumerate(PLANS[arguments.task](arguments), 1)
    ]
    runs = as_shipped(arguments.task, merge(batches), arguments)
    if part == parts:
        runs.save(ROOT / "data/runs" / arguments.task)
    print(runs)


if __name__ == "__main__":
    main()
