"""Which instances of a competition folder to run, and in what order. docs/benchmarks.md has the index's columns."""

import csv
import hashlib
from collections import Counter
from itertools import zip_longest

KINDS = ("csp", "cop")


def read_index(folder):
    with open(folder / "INDEX.tsv", newline="", encoding="utf-8") as index:
        return list(csv.DictReader(index, delimiter="\t"))


def is_competition(folder):
    """The other kind of folder, the corpus, has no objectives."""
    return any("sense" in row for row in read_index(folder)[:1])


def _digest(text):
    return int(hashlib.sha256(text.encode()).hexdigest(), 16)


def is_for_tuning(row):
    return _digest(row["group"]) % 3 == 0


def spread(rows, seed):
    """The `bench` rows and then the others; within each, one of every family, then a second of each, and so on.

    A row's place in the shuffle rests on its own name, so that a new row in the index moves few others.
    """
    seen, ranked = Counter(), []
    for row in sorted(rows, key=lambda row: _digest(f"{seed} {row['file']}")):
        easy = row["bench"] != "yes"
        seen[easy, row["family"]] += 1
        ranked.append(((easy, seen[easy, row["family"]], _digest(f"{seed} {row['family']}")), row))
    return [row for _, row in sorted(ranked, key=lambda pair: pair[0])]


def draw(rows, size, seed):
    """Up to `size` of each kind. The kinds alternate, so that a run cut short is still a fair sample."""
    kinds = [spread([row for row in rows if row["kind"] == kind], seed)[:size] for kind in KINDS]
    return [row for pair in zip_longest(*kinds) for row in pair if row]
