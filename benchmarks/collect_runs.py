"""Measure the runs that the shipped models learn from. It resumes, and `--part` does a share at a time."""

import argparse
import random
from collections import defaultdict
from pathlib import Path

import corpus
import families

import portfolio

ROOT = Path(__file__).parents[1]
CANDIDATES = {
    "search": [
        "ct",
        "pw-ct",
        "search(ct, order=dom/chs, values=saved)",
        "search(ct, order=dom/ddeg)",
        "search(cliques, order=dom/chs, values=saved)",
        "btd",
        "preprocess(clusters(pertuple, limit=5000000), ct)",
    ],
    "minimal": ["pertuple", "allsol"],
}
CONDITIONS = {"search": {"timeout": 5.0}, "minimal": {"timeout": 2.0, "cases": "both", "most_clusters": 12}}
MOST_FROM_A_FOLDER = {"search": 8, "minimal": 4}


def training_files(folder: Path, task: str) -> list[Path]:
    """A seeded sample from each folder of the corpus. The speed benchmark's instances stay out."""
    by_folder = defaultdict(list)
    for row in corpus.rows(folder):
        path = folder / row["file"]
        # An instance that no peer has settled would only use up every algorithm's time.
        wanted = row["status"] if task == "search" else row["status"] and row["kind"] == "table"
        if wanted and row["bench"] != "yes" and "conformance" not in row["file"]:
            by_folder[path.parent].append(path)
    most = MOST_FROM_A_FOLDER[task]
    return [path for paths in by_folder.values() for path in random.Random(0).sample(paths, min(most, len(paths)))]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--task", choices=CANDIDATES, default="search")
    parser.add_argument("--part", default="1/1", metavar="I/N")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    task = arguments.task
    drawn = families.write_draws(getattr(families, task.upper()), ROOT / "build/generated" / task)
    files = training_files(arguments.corpus, task) + drawn
    part, parts = map(int, arguments.part.split("/"))
    runs = portfolio.collect(
        files[part - 1 :: parts],
        task=task,
        output=ROOT / "data/runs" / task,
        algorithms=CANDIDATES[task],
        jobs=arguments.jobs,
        family=corpus.family,
        **CONDITIONS[task],
    )
    print(runs)


if __name__ == "__main__":
    main()
