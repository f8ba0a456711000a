"""A corpus is a folder of instances with an `INDEX.tsv` of known answers; docs/benchmarks.md has its columns."""

import bz2
import csv
import gzip
import lzma
import re
from pathlib import Path

OPENERS = {".xz": lzma.open, ".lzma": lzma.open, ".bz2": bz2.open, ".gz": gzip.open}


def decompressed(path: Path, target: Path) -> Path:
    with OPENERS.get(path.suffix, open)(path, "rb") as file:
        target.write_bytes(file.read())
    return target


def rows(folder: Path, pattern: str = "") -> list[dict[str, str]]:
    """The satisfaction problems whose file name contains the pattern."""
    with open(folder / "INDEX.tsv", newline="", encoding="utf-8") as index:
        return [row for row in csv.DictReader(index, delimiter="\t") if row["type"] == "CSP" and pattern in row["file"]]


# Folders that hold one family under several names or formats. Relatives must share a fold.
RELATIVES = {
    r"rand-2-.*|tightness.*|frb|unl-random.*": "random-binary",
    r"rand-3-.*|random-ternary|random-sparse": "random-tables",
    r"wide.*": "wide",
    r"knapsack|mknap|multiKnapsack": "knapsack",
    r"aim.*": "aim",
    r"ehi.*": "ehi",
    r".*[rR]enault": "renault",
    r"qcp|qwh|bqwh|latinSquare": "qcp",
    r"graphColoring.*": "graphColoring",
    r"radar.*": "radar",
    r"kakuro.*": "kakuro",
    r"queens|superQueens|colouredQueens|blocked-queens": "queens",
    r"jobShop|openShop|job-shop": "shop",
    r"graceful.*": "graceful",
    r".*decoding": "decoding",
    r"uf|cnf|sat|jnh": "uf",
}


def family(path: Path) -> str:
    folder = path.parent.name
    return next((name for pattern, name in RELATIVES.items() if re.fullmatch(pattern, folder)), folder)
