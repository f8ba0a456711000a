"""The dense ARFF tables that ASlib uses. SciPy's reader is no help here, since it refuses string attributes."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .arrays import Floats
from .errors import RunsError
from .files import read_text

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)", re.IGNORECASE)
_CELL = re.compile(rf"\s*({_QUOTED}|[^,]*?)\s*(,|$)")
_PLAIN = re.compile(r"[\w./+:=-]+", re.ASCII)
_ESCAPES = str.maketrans({"\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r", "\t": "\\t"})
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}


@dataclass(frozen=True)
class Table:
    path: Path
    names: list[str]
    rows: list[list[str]]
    lines: list[int]

    def texts(self, name: str) -> list[str]:
        for candidates, wanted in (self.names, name), ([known.lower() for known in self.names], name.lower()):
            if wanted in candidates:
                column = candidates.index(wanted)
                return [row[column] for row in self.rows]
        raise RunsError(f"{self.path}: there is no attribute {name!r}")

    def numbers(self, name: str) -> Floats:
        numbers = []
        for line, text in zip(self.lines, self.texts(name), strict=True):
            try:
                numbers.append(math.nan if text in ("?", "", "NA") else float(text))
            except ValueError:
                raise RunsError(f"{self.path}:{line}: {name} is {text!r}, which is not a number") from None
        return np.array(numbers, dtype=np.float64)


def read_table(path: Path) -> Table:
    table = Table(path, [], [], [])
    in_data = False
    for number, raw in enumerate(read_text(path).split("\n"), 1):
        line = raw.strip()
        if not line or line.startswith("%"):
            continue
        if in_data:
            cells = _cells(line)
            if len(cells) != len(table.names):
                raise RunsError(f"{path}:{number}: expected {len(table.names)} values, found {len(cells)}")
            table.rows.append(cells)
            table.lines.append(number)
        elif attribute := _ATTRIBUTE.match(line):
            table.names.append(_unquote(attribute[1]))
        elif line.lower().startswith("@data"):
            in_data = True
        elif not line.lower().startswith("@relation"):
            raise RunsError(f"{path}:{number}: expected @RELATION, @ATTRIBUTE or @DATA, found {line[:40]!r}")
    if not in_data:
        raise RunsError(f"{path}: there is no @DATA line; the file is cut short or is not ARFF")
    return table


def _cells(line: str) -> list[str]:
    if "'" not in line and '"' not in line:
        return [cell.strip() for cell in line.split(",")]
    cells = []
    for match in _CELL.finditer(line):
        cells.append(_unquote(match[1]))
        if not match[2]:
            break
    return cells


def _unquote(text: str) -> str:
    if len(text) < 2 or text[0] not in "'\"" or text[-1] != text[0]:
        return text
    return re.sub(r"\\(.)", lambda escape: _CONTROLS.get(escape[1], escape[1]), text[1:-1])


def _spell(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell if _PLAIN.fullmatch(cell) else f"'{cell.translate(_ESCAPES)}'"
    return "?" if math.isnan(cell) else repr(float(cell)).removesuffix(".0")


def format_table(relation: str, attributes: Mapping[str, str], rows: Iterable[Sequence[str | float]]) -> str:
    """The text of a table whose rows start, as all of ASlib's do, with the instance and the repetition."""
    declared = [("instance_id", "STRING"), ("repetition", "NUMERIC"), *attributes.items()]
    header = [f"@ATTRIBUTE {_spell(name)} {kind}" for name, kind in declared]
    body = [",".join(map(_spell, row)) for row in rows]
    return "\n".join([f"@RELATION {_spell(relation)}", "", *header, "", "@DATA", *body, ""])
