"""Sheets of cells, from a folder of CSV files, an archive of one, a workbook or a single CSV file."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Container, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from portfolio.delimited import NotCsv, Row, decoded, split_rows

from ..errors import InputError, UnsupportedError
from .reading import Reading, quoted
from .source import read_bytes, unpacked

Files: TypeAlias = Iterable[tuple[str, Callable[[], bytes]]]
"""By name, what fetches each."""

_SHEET_FILE = re.compile(r"(?![.~])(.+?\.(?=[ct]sv)|rules\.(?=txt))\w+(?:\.(?:xz|lzma|bz2|gz))?", re.IGNORECASE)
_MOST_TITLES = 20


class Unreadable(str):
    """Says what a cell holds in place of a value. That is an error only in a column that is used."""


class Sheet(NamedTuple):
    name: str
    source: str
    rows: Iterator[Row]
    """Read only when they are needed. None is blank."""
    delimiter: str = ""
    """Empty in a workbook."""


def sheet_name(file: str) -> str | None:
    """None for a file that is no sheet."""
    found = _SHEET_FILE.fullmatch(file)
    return found[1][:-1] if found else None


def sheet_files(folder: str | os.PathLike[str]) -> list[str]:
    paths = [os.path.join(folder, file) for file in sorted(os.listdir(folder)) if sheet_name(file)]
    return list(filter(os.path.isfile, paths))


def folder_sheets(folder: str, reading: Reading) -> list[Sheet]:
    try:
        paths, others = sheet_files(folder), os.listdir(folder)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    if not paths:
        raise InputError("this is a folder, but holds no CSV file")
    for file in others:
        if re.fullmatch(r"(?![.~]|price).*\.(xls[xm]?|ods)", file, re.IGNORECASE):
            reading.warn(f"{file} is no part of the model: only the CSV files of a folder are read")
    return _csv_sheets([(path, partial(read_bytes, path, reading)) for path in paths], reading)


def sheets_in(data: bytes, reading: Reading) -> list[Sheet] | None:
    """Of a workbook, a zip or tar archive, or a file that is named as CSV. None for anything else."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnsupportedError("this is an .xls workbook or one with a password; save it as .xlsx, without one")
    if not data.startswith(b"PK\3\4") and data[257:262] != b"ustar":
        name = sheet_name(os.path.basename(reading.source))
        return [csv_sheet(name, reading.source, data, reading)] if name else None

    from .archives import members_of

    members = members_of(data, reading)
    if "[Content_Types].xml" in members or "xl/workbook.xml" in members:
        from .workbook import workbook_sheets

        return workbook_sheets(members, reading)
    if "mimetype" in members:
        raise UnsupportedError("this is an OpenDocument file; save it as .xlsx")
    paths = sorted(path for path in members if sheet_name(path.rpartition("/")[2]))
    if not paths:
        kind = "zip" if data.startswith(b"PK") else "tar"
        raise InputError(f"this is a {kind} archive without CSV files; unpack it, or compress with xz, bzip2 or gzip")
    if len({path.rpartition("/")[0] for path in paths}) > 1:
        raise InputError("the archive has CSV files in several folders; pack only the model's")

    def content(path: str) -> bytes:
        return unpacked(members[path](), reading)

    return _csv_sheets([(f"{reading.source}/{p.removeprefix('./')}", partial(content, p)) for p in paths], reading)


def _csv_sheets(files: Files, reading: Reading) -> list[Sheet]:
    sheets: dict[str, Sheet] = {}
    size = 0
    for reading.part, fetch in files:
        data, name = fetch(), sheet_name(os.path.basename(reading.part)) or ""
        size += len(data)
        reading.limits.check("size", size, "the size in bytes of all the files")
        if name in sheets:
            raise InputError(f"{sheets[name].source} has the same name; keep one of the two")
        sheets[name] = csv_sheet(name, reading.part, data, reading)
    reading.part = ""
    return list(sheets.values())


def csv_sheet(name: str, source: str, data: bytes, reading: Reading) -> Sheet:
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive; save the sheet as CSV")
    text = decoded(data)
    if re.search(r"\.txt(\.\w+)?$", source, re.IGNORECASE):
        lines = enumerate(map(str.strip, text.split("\n")), 1)
        return Sheet(name, source, ((number, [line]) for number, line in lines if line), ",")
    # A bar in a header divides cells. Elsewhere it divides the items of a list, or the halves of a rule.
    has_bars = re.match(r"\s*+[^\n|]*+\|", text) and not name.lower().startswith(("rule", "constraint"))
    delimiter, rows = split_rows(text, "\t;,|" if has_bars else "\t;,")

    def checked() -> Iterator[Row]:
        try:
            for count, row in enumerate(rows):
                reading.cells(len(row[1]), count)
                yield row
        except NotCsv as error:
            reading.line = error.line
            raise InputError(str(error)) from None

    return Sheet(name, source, checked(), delimiter)


def cell_name(column: int, line: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        column, letters = column - 1, chr(ord("A") + letter) + letters
    return f"{letters}{line}"


def filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def rows_of(sheet: Sheet, reading: Reading) -> list[Row]:
    """Without comments. From here on, messages name the sheet."""
    reading.part, reading.line = sheet.source, 0
    rows = [row for row in sheet.rows if not (row[1][0].startswith("#") and _is_comment(row[1]))]
    reading.line = 0
    return rows


def _is_comment(cells: list[str]) -> bool:
    """`#ff0000` is a value, and `#` may head a column."""
    return cells[0].startswith(("# ", "##")) or (cells[0] == "#" and filled(cells) == 1)


class Grid:
    """A header, and the rows below it, all of one width. Titles above it are left out."""

    def __init__(
        self, sheet: Sheet, rows: list[Row], known: Container[str], reading: Reading, start: int | None = None
    ) -> None:
        self.sheet = sheet
        self.reading = reading
        start = _header_of(rows, known) if start is None else start
        width = max(len(cells) for _, cells in rows[start:])
        reading.spend(width * (len(rows) - start) - sum(len(cells) for _, cells in rows[start:]))
        for _, cells in rows[start:]:
            if len(cells) < width:
                cells += [""] * (width - len(cells))
        self.line, self.header = rows[start]
        self.rows = rows[start + 1 :]
        reading.line = self.line

    def column(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def at(self, line: int, column: int) -> str:
        """Make it the place of the next message, and name the cell."""
        self.reading.part, self.reading.line = self.sheet.source, line
        return f"cell {cell_name(column, line)}"

    def first(self, column: int, cell: str) -> str:
        """`at` the first such cell."""
        return self.at(next(line for line, cells in self.rows if cells[column] == cell), column)

    def checked(self, column: int, cell: str) -> str:
        if isinstance(cell, Unreadable):
            rows = [(self.line, self.header), *self.rows]
            raise InputError(f"{self.at(next(n for n, cells in rows if cells[column] is cell), column)} holds {cell}")
        return cell

    def require_empty(self, column: int) -> None:
        """Of a column without a name. One that counts the rows, as pandas and R write it, will do too."""
        cells = self.column(column)
        if (cell := next(filter(None, cells), "")) and (column or not all(map(str.isdigit, cells))):
            raise InputError(f"{self.first(column, cell)}: {quoted(cell)} is in a column that has no name")


def _header_of(rows: list[Row], known: Container[str]) -> int:
    """The first row that is mostly of known names. Failing that, the first of several cells that is no title."""
    top = [(line, list(filter(None, cells))) for line, cells in rows[:_MOST_TITLES]]
    fewest = min(2, max(len(cells) for _, cells in top))
    wide = [index for index, (_, cells) in enumerate(top) if len(cells) >= fewest]
    for index in wide:
        if 2 * sum(cell in known or cell.lower() in known for cell in top[index][1]) >= len(top[index][1]):
            return index
    for index, following in pairwise(wide):
        is_apart = top[following][0] > top[index][0] + 1 and len(top[following][1]) > len(top[index][1])
        if not is_apart:
            return index
    return wide[-1]
