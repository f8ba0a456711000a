"""Recognise a file by its content, and hand it to its reader."""

from __future__ import annotations

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from ..core.budget import Budget
from ..errors import InputError, UsageError
from ..limits import Limits
from ..problem.problem import Problem
from .legend import apply_legend, find_legend
from .reading import Reading
from .source import name_of, read_bytes, to_utf8
from .writing import COMPRESSED


def load(
    source: str | os.PathLike[str] | IO[bytes],
    *,
    limits: Limits | None = None,
    budget: Budget | None = None,
    ignore_objective: bool = False,
    colours: int | None = None,
    names: bool = False,
) -> Problem:
    """Read a problem, plain or compressed, from a path, a stream or "-".

    It may be XCSP3, XCSP 2, FlatZinc, DIMACS CNF, WCNF or a graph, UVL, FeatureIDE's XML, a workbook or a CSV folder.
    Raises InputError, whose message names the file, the line and the cause. A graph needs `colours`. With `names`,
    a formula's variables are called as its `c 7 Name` lines say.
    """
    if colours is not None and colours < 1:
        raise UsageError(f"the number of colours must be at least 1, not {colours}")
    reading = Reading(name_of(source), limits or Limits(), budget or Budget(), ignore_objective)
    with reading.locating_errors(), _collector_paused():
        if isinstance(source, str | os.PathLike) and source != "-" and os.path.isdir(source):
            return _from_sheets(None, reading)
        text = read_bytes(source, reading)
        if _holds_sheets(text, reading.source):
            return _from_sheets(text, reading)
        text = to_utf8(text, reading)
        problem = _read(text, reading, colours)
        if legend := find_legend(text):
            problem = apply_legend(problem, legend)
        return problem.with_names() if names else problem


def _holds_sheets(data: bytes, name: str) -> bool:
    """Any text is CSV, so there the name must tell."""
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")) or data[257:263] in (b"ustar\0", b"ustar "):
        return True
    if not name.lower().endswith(tuple(f".{kind}{end}" for kind in ("csv", "tsv") for end in ("", *COMPRESSED))):
        return False
    return not re.search(rb"(?im)^[ \t]*+(?:<instance|<\?xml|p\s+(?:w?cnf|edges?|col)\s)", data[: 2**16])


def _from_sheets(data: bytes | None, reading: Reading) -> Problem:
    """Without data, the source is a folder."""
    from .sheet_model import read_sheets
    from .sheets import folder_sheets, sheets_in

    sheets = folder_sheets(reading.source, reading) if data is None else sheets_in(data, reading)
    return read_sheets(sheets or [], reading)


def _read(text: bytes, reading: Reading, colours: int | None) -> Problem:
    first = re.search(rb"\S", text)
    if first is None:
        raise InputError("the file is empty")
    if _is_flatzinc(text, reading.source):
        from .flatzinc import read_flatzinc

        return read_flatzinc(text, reading)
    if _is_uvl(text, reading.source):
        from .uvl import read_uvl

        return read_uvl(text, reading)
    if first[0] != b"<":
        from .dimacs import read_dimacs

        return read_dimacs(text, reading, colours)

    from .markup import parse

    root = parse(text, reading)
    reading.at(root)
    if root.tag in ("featureModel", "extendedFeatureModel"):
        from .featureide import read_featureide

        return read_featureide(root, reading)
    if root.tag != "instance":
        raise InputError(f"the root element is <{root.tag!s}>, but XCSP has <instance>, and FeatureIDE <featureModel>")
    if any(section.tag in ("presentation", "domains") for section in root):
        from .xcsp2 import read_xcsp2

        return read_xcsp2(root, reading)

    from .xcsp3 import read_xcsp3

    return read_xcsp3(root, reading)


def _is_flatzinc(text: bytes, name: str) -> bool:
    """It starts with an item. If that is misspelled, only the name can tell."""
    if name.lower().endswith(".mzn"):
        raise InputError("this is a MiniZinc model; run `minizinc --solver portfolio` on it")
    if (first := re.match(rb"(?:\s++|%[^\n]*+)*+(\w+)\s*+(\w+\s*\()?", text)) is None or first[1] in (b"c", b"p"):
        return False
    if first[1] in (b"var", b"array", b"int", b"bool", b"float", b"set", b"solve", b"predicate"):
        return True
    return (first[1] == b"constraint" and first[2] is not None) or ".fzn" in os.path.basename(name).lower()


def _is_uvl(text: bytes, name: str) -> bool:
    """It starts with a comment or a section. If that is misspelled, only the name can tell."""
    start = text[:4096].lstrip()
    if start.startswith((b"//", b"/*", b"namespace", b"include", b"imports", b"features")):
        return True
    return ".uvl" in os.path.basename(name).lower() and not start.startswith((b"<", b"c ", b"p "))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and no garbage, so the cycle collector would only rescan them."""
    enabled = gc.isenabled()
    if enabled:  # Or a thread that ends its own pause just now would have it undone for good.
        gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
