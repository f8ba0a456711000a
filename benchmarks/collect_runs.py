"""Measure the runs that the shipped models learn from. It resumes, and `--part` does a share at a time."""

import argparse
import random
import re
from collections import defaultdict
from pathlib import Path

import corpus
import families
import modelled
from modelled import determined, loose, mixed, smaller, unseen, unseen_minimal, varied
from modelled.drawing import write_draws

import portfolio

ROOT = Path(__file__).parents[1]
SEARCHES = [
    "ct",
    "pw-ct",
    "cdcl",
    "search(cliques, order=dom/chs, values=saved)",
    "search(pw-ct, order=dom/chs, values=saved)",
]
# One or two of each kind in the catalogue, on a sample and with a short cut-off. Those that add most go on to `search`.
SCREENED = [
    *SEARCHES,
    "search(ct, order=dom/ddeg)",
    "btd",
    "preprocess(clusters(pertuple, limit=5000000), ct)",
    "dangles",
    "str2",
    "estr2",
    "preprocess(rstar(m=3, weak=true), ct)",
    "preprocess(sac, ct)",
    "trigger(poac)",
    "scdc1",
    "fc",
    "dual",
]
MINIMAL = dict(task="minimal", algorithms=["pertuple", "allsol"], timeout=10.0)
WITH_FEW_CLUSTERS = dict(MINIMAL, cases="both", most_clusters=4)
PLANS = {
    "screening": dict(task="search", algorithms=SCREENED, timeout=0.5),
    "search": dict(task="search", algorithms=SEARCHES, timeout=10.0),
    "minimal": dict(MINIMAL, cases="both", most_clusters=20),
    "modelled": dict(task="search", algorithms=SEARCHES, timeout=10.0),
    "modelled-minimal": dict(MINIMAL, cases="instances"),
    "loose-minimal": WITH_FEW_CLUSTERS,
    "determined-minimal": WITH_FEW_CLUSTERS,
    "varied-minimal": WITH_FEW_CLUSTERS,
    "mixed-minimal": WITH_FEW_CLUSTERS,
    # Tests only: once their results shape a feature or a recipe, the next test needs other families.
    "unseen": dict(task="search", algorithms=SEARCHES, timeout=10.0),
    "unseen-minimal": WITH_FEW_CLUSTERS,
}
MODELLED = {
    "modelled": (modelled.SIZES, 15),
    "modelled-minimal": (smaller.SIZES, 12),
    "loose-minimal": (loose.SIZES, 8),
    "determined-minimal": (determined.SIZES, 8),
    "varied-minimal": (varied.SIZES, 8),
    "mixed-minimal": (mixed.SIZES, 10),
    "unseen": (unseen.SIZES, 12),
    "unseen-minimal": (unseen_minimal.SIZES, 10),
}
MODELLED_SEED = 3000
MOST_OF_A_FAMILY = {"screening": 1, "search": 20, "minimal": 4}
# Nearly every run on these would use up the cut-off, which costs much and teaches nothing.
TOO_HARD = r"rand-2-50-23.*|rand-3-24-24|fischer|patat|eternity"


def training_files(folder: Path, name: str) -> list[Path]:
    """A seeded sample of each family, from the corpus and from the generators. The speed benchmark's rows stay out."""
    if name in MODELLED:
        sizes, count = MODELLED[name]
        return write_draws(sizes, ROOT / "build/generated" / name, MODELLED_SEED, count)
    by_family = defaultdict(list)
    for row in corpus.rows(folder):
        path = folder / row["file"]
        wanted = name == "search" or row["kind"] == "table"
        if wanted and row["bench"] != "yes" and not re.fullmatch(f"conformance.*|{TOO_HARD}", path.parent.name):
            by_family[corpus.family(path)].append(path)
    most, task = MOST_OF_A_FAMILY[name], PLANS[name]["task"]
    files = [path for paths in by_family.values() for path in random.Random(0).sample(paths, min(most, len(paths)))]
    entries = getattr(families, task.upper()) + families.LARGER.get(name, [])
    return files + families.write_draws(entries, ROOT / "build/generated" / task, 0, 2 if name == "screening" else None)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--task", choices=PLANS, default="search")
    parser.add_argument("--part", default="1/1", metavar="I/N")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    part, parts = map(int, arguments.part.split("/"))
    runs = portfolio.collect(
        training_files(arguments.corpus, arguments.task)[part - 1 :: parts],
        output=ROOT / "data/runs" / arguments.task,
        jobs=arguments.jobs,
        family=corpus.family,
        **PLANS[arguments.task],
    )
    print(runs)


if __name__ == "__main__":
    main()
