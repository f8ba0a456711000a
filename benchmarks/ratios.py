"""Three ratios beside the speed benchmark: a node of PW-CT against CT, `minimal` on two cores, and reading tables."""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

import corpus
from families import k_sat, random_tables, wide_tables, write_draws
from processes import command, timed
from speed import FRESH_SEEDS

LIMIT = 20
LONG_SECONDS = 5
# Just below the threshold, so that most have solutions.
LONG_DRAWS = [
    ("binary", 8, lambda draw: random_tables(draw, 2, (40, 41), (17, 19), (9, 11), (0.94, 0.97))),
    ("ternary", 4, lambda draw: random_tables(draw, 3, (21, 22), (17, 19), (2.8, 3), (0.95, 0.98))),
    ("wide", 4, lambda draw: wide_tables(draw, (6, 7), (26, 28), (4, 5), (1500, 5000), (0.85, 0.95))),
    ("clauses", 4, lambda draw: k_sat(draw, (1.0, 1.1), (0.94, 0.98))),
]


def files(folder, pattern):
    return [folder / row["file"] for row in corpus.rows(folder, pattern)]


def summary(ratios):
    if not ratios:
        return "no instance qualified"
    return f"{statistics.geometric_mean(ratios):.2f} on {len(ratios)}, from {min(ratios):.2f} to {max(ratios):.2f}"


def nodes(folder):
    """Under dom/ddeg, as in Schneider (2022)."""
    by_node, by_search = [], []
    for path in files(folder, "/rand-3-20-20/"):
        commands = [command(f"portfolio -a {name} --order dom/ddeg --json", "solve", path) for name in ("ct", "pw-ct")]
        gac, pairwise = (json.loads(timed(each, None).output) for each in commands)
        by_search.append(pairwise["seconds"]["solve"] / gac["seconds"]["solve"])
        by_node.append(by_search[-1] * gac["nodes"] / pairwise["nodes"])
    print(f"pw-ct over ct, per node: {summary(by_node)}; per search: {summary(by_search)}")


def jobs(_):
    speed_ups = []
    for path in write_draws(LONG_DRAWS, Path("build/generated/long"), FRESH_SEEDS):
        one = timed(command("portfolio", "minimal", path), LIMIT)
        if one.output is not None and one.seconds >= LONG_SECONDS:
            two = timed(command("portfolio --jobs 2", "minimal", path), None)
            networks = [(result["domains"], result["tuples"]) for result in map(json.loads, (one.output, two.output))]
            if networks[0] != networks[1]:
                sys.exit(f"THE ANSWERS DIFFER on {path}")
            speed_ups.append(one.seconds / two.seconds)
            print(f"{path.name}: {one.seconds:.1f} s, {two.seconds:.1f} s", flush=True)
    print(f"minimal --jobs 2, speed-up: {summary(speed_ups)}")


def reading(folder):
    """A process that only loads the file, and one that solves it, against ACE's whole run. Medians of five."""
    for path in (path for path in files(folder, "/sudoku/") if "table" in path.name):
        with tempfile.TemporaryDirectory() as scratch:
            file = corpus.decompressed(path, Path(scratch) / "instance.xml")
            load = [sys.executable, "-c", "import sys, portfolio; portfolio.load(sys.argv[1])", file]
            commands = load, command("portfolio", "solve", file), command("ace", "solve", file)
            rounds = [[timed(each, None).seconds for each in commands] for _ in range(5)]
            loads, solves, ace = map(statistics.median, zip(*rounds, strict=True))
            size = file.stat().st_size / 1e6
        print(f"{path.name}, {size:.0f} MB: load {loads:.2f} s, solve {solves:.2f} s, ACE {ace:.2f} s")


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (nodes, jobs, reading)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("measure", choices=measures)
    arguments = parser.parse_args()
    measures[arguments.measure](arguments.corpus)
