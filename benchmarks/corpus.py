"""A corpus is a folder of instances with an `INDEX.tsv` of known answers; docs/benchmarks.md has its columns."""

import csv
from pathlib import Path


def rows(folder: Path, pattern: str = "") -> list[dict[str, str]]:
    """The satisfaction problems whose file name contains the pattern."""
    with open(folder / "INDEX.tsv", newline="", encoding="utf-8") as index:
        return [row for row in csv.DictReader(index, delimiter="\t") if row["type"] == "CSP" and pattern in row["file"]]
