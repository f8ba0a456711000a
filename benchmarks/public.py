"""The public instances that the shipped models learn from, with their families and the groups of related families."""

import csv
import random
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import corpus

from portfolio.models import Runs

# Families of the corpus that the competition's index has under another name.
GROUPS = {
    r"graph|graphcoloring|sumcoloring": "colouring",
    r"rlfap|fapp": "frequency",
    r"qcp|sudoku|futoshiki": "latin",
    r"shop|flexiblejobshop|schedulingfs|taillard": "shop",
    r"tpp|travelingpurchaser": "purchaser",
    r"travellingsalesman|vrp": "routing",
    r"travelingtournament": "tournament",
    r"strippacking|squares": "rectangles",
    r"knights": "queens",
    r"mspsp": "rcpsp",
    r"opd": "bibd",
    r"bacp": "curriculum",
    r"stilllife": "life",
    r"peacablearmies": "peaceable",
    r"graphmaxacyclic": "acyclic",
    r"golomb": "golombruler",
    r"graceful": "gracefulgraph",
    r"radar": "radarsurveillance",
    r"debruijnsequence": "debruijn",
    r"chessboardcoloration": "boardcoloration",
    r"change": "changemaking",
    r"furniture": "dakotafurniture",
    r"pizzavoucher": "freepizza",
    r"crossworddesign": "crossword",
    r"uf": "sat",
}


class Instance(NamedTuple):
    path: Path
    family: str
    group: str
    optimises: bool
    is_hard: bool
    """It takes 0.3 s or more, by the competition's index or by the runs of `gac-pwc`."""


def _index(folder: Path) -> list[dict[str, str]]:
    with open(folder / "INDEX.tsv", newline="", encoding="utf-8") as index:
        return list(csv.DictReader(index, delimiter="\t"))


def instances(competition: Path, tables: Path) -> list[Instance]:
    """Without the corpus's reading tests, and its rows that belong to the speed benchmark."""
    found = [
        Instance(
            competition / row["file"], row["family"].lower(), row["group"], row["kind"] == "cop", row["bench"] == "yes"
        )
        for row in _index(competition)
    ]
    groups = {each.family: each.group for each in found}
    timed = Runs.load(Path(__file__).parents[1] / "data/runs/gac-pwc")
    hard = {name for name, seconds in zip(timed.instances, timed.needed.min(axis=1), strict=True) if seconds >= 0.3}
    for row in _index(tables):
        path = tables / row["file"]
        if row["type"] in ("CSP", "COP", "WCSP") and row["bench"] != "yes" and "conformance" not in row["file"]:
            family = corpus.family(path).lower()
            group = next((name for pattern, name in GROUPS.items() if re.fullmatch(pattern, family)), family)
            is_hard = f"{path.parent.name}/{path.name}" in hard
            found.append(Instance(path, family, groups.get(family, group), row["type"] != "CSP", is_hard))
    return found


def product_lines(folder: Path) -> dict[Path, str]:
    """Those in DIMACS whose backbone is known, with their families: the versions of one product line are one."""
    rows = [row for row in _index(folder) if row["format"] == "dimacs" and row["core"]]
    return {folder / row["file"]: re.match(r"[A-Za-z]+", row["model"])[0].lower() for row in rows}


def _in_rounds(found: list[Instance]) -> list[list[Instance]]:
    """Each round has one more instance of every family. In it, a new group comes before a known one."""
    by_family = defaultdict(list)
    for each in found:
        by_family[each.family].append(each)
    rounds = []
    for number in range(max(map(len, by_family.values()), default=0)):
        drawn = [members[number] for members in by_family.values() if number < len(members)]
        places = {each: sum(other.group == each.group for other in drawn[:place]) for place, each in enumerate(drawn)}
        rounds.append(sorted(drawn, key=places.get))
    return rounds


def in_order(found: list[Instance], tables: Path) -> list[Instance]:
    """A seeded draw of one instance from every family, and then of a hard one, since those teach most.

    Further hard ones follow in rounds, first of the corpus, whose tables are what the product is best at.
    """
    shuffled = random.Random(0).sample(found, len(found))
    first = _in_rounds(shuffled)[0]
    second, *later = _in_rounds([each for each in shuffled if each.is_hard and each not in first])
    further = [each for drawn in later for each in drawn]
    return first + second + sorted(further, key=lambda each: not each.path.is_relative_to(tables))
