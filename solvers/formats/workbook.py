"""The cells of an Excel workbook (Office Open XML), as text. Memory follows the cells that are filled.

The libraries for workbooks take memory by a sheet's extent, which a small file can make huge.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from functools import cache, cached_property

from portfolio.delimited import Row, cleaned

from ..errors import InputError, UnsupportedError
from .archives import Members
from .markup import Element, parse, tagged
from .reading import Reading, quoted
from .sheets import Sheet, Unreadable
from .source import to_utf8

_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_NAMESPACE = re.compile(rb' xmlns="[^"<>]*"')
_DATE_FORMATS = frozenset(map(str, [*range(14, 23), *range(45, 48)]))


def workbook_sheets(members: Members, reading: Reading) -> list[Sheet]:
    book = _Workbook(members, reading)
    sheets = []
    for entry in _inside(book.part("xl/workbook.xml"), "sheets", "sheet"):
        name = cleaned(entry.get("name", ""))
        key = next((value for attribute, value in entry.items() if attribute.endswith(("}id", ":id"))), "")
        if key not in book.relations:
            raise InputError(f"the workbook is damaged: it lacks the sheet {quoted(name)}")
        kind, path = book.relations[key]
        if kind == "worksheet":
            sheets.append(Sheet(name, f"{reading.source}[{name}]", book.rows(path)))
    return sheets


def _inside(element: Element, *tags: str) -> list[Element]:
    found = [element]
    for tag in tags:
        found = [child for each in found for child in tagged(each, tag)]
    return found


def _text(element: Element) -> str:
    """Of all its runs, without the phonetic ones."""
    text = "".join([each.text or "" for each in (*tagged(element, "t"), *_inside(element, "r", "t"))])
    return cleaned(re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda escape: chr(int(escape[1], 16)), text))


def _position(reference: str) -> tuple[int, int]:
    """The row from 1, and the column from 0."""
    parts = _REFERENCE.fullmatch(reference)
    if parts is None:
        raise InputError(f"the workbook is damaged: {quoted(reference)} is no cell")
    column = 0
    for letter in parts[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(parts[2]), column - 1


@cache
def _column(letters: str) -> int:
    return _position(f"{letters}1")[1]


class _Workbook:
    def __init__(self, members: Members, reading: Reading) -> None:
        if "xl/workbook.xml" not in members:
            raise UnsupportedError("this is an Office file, but no .xlsx workbook; save it as one")
        self.members = members
        self.reading = reading
        self.size = 0
        self.relations: dict[str, tuple[str, str]] = {}
        """By key, the kind and the path of a part."""
        for each in self.part("xl/_rels/workbook.xml.rels"):
            path = posixpath.normpath(posixpath.join("xl", each.get("Target", ""))).lstrip("/")
            self.relations[each.get("Id", "")] = each.get("Type", "").rpartition("/")[2], path

    def part(self, path: str) -> Element:
        if path not in self.members:
            raise InputError(f"the workbook is damaged: it lacks {quoted(path)}")
        reading, data = self.reading, self.members[path]()
        self.size += len(data)  # Many sheets may name one part.
        reading.limits.check("size", self.size, "the content's size in bytes")
        reading.budget.reserve(10 * len(data))
        try:
            # Without its default namespace, a part is mostly plain enough for the fast parser.
            return parse(_NAMESPACE.sub(b"", to_utf8(data, reading), count=1), reading)
        except InputError as error:
            reading.line = 0
            raise type(error)(f"{path}: {error}") from None

    def parts(self, wanted: str) -> list[Element]:
        return [self.part(path) for kind, path in self.relations.values() if kind == wanted]

    @cached_property
    def strings(self) -> dict[str, str]:
        items = [item for part in self.parts("sharedStrings") for item in tagged(part, "si")]
        return {str(number): _text(item) for number, item in enumerate(items)}

    @cached_property
    def date_styles(self) -> set[str]:
        found = set()
        for styles in self.parts("styles"):
            dates = set(_DATE_FORMATS)
            for each in _inside(styles, "numFmts", "numFmt"):
                code = re.sub(r'"[^"]*"|\[[^]]*\]|[\\_*].', "", each.get("formatCode", "")[:255])
                if re.search("[dmyhsDMYHS]", code):
                    dates.add(each.get("numFmtId", ""))
            formats = enumerate(_inside(styles, "cellXfs", "xf"))
            found |= {str(number) for number, each in formats if each.get("numFmtId") in dates}
        return found

    def rows(self, path: str) -> Iterator[Row]:
        reading, sheet = self.reading, self.part(path)
        rows: dict[int, list[str]] = {}
        line = 0
        for row in _inside(sheet, "sheetData", "row"):
            line = _position(f"A{row.get('r', str(line + 1))}")[0]
            column = -1
            for cell in row:
                column = _column(reference.rstrip("0123456789")) if (reference := cell.get("r")) else column + 1
                if len(cell) and (text := self.value(cell)):
                    self.widened(rows, line, column)[column] = text
        for merged in _inside(sheet, "mergeCells", "mergeCell"):
            self.fill(rows, merged.get("ref", ""))
        reading.line = 0
        yield from sorted(rows.items())

    def widened(self, rows: dict[int, list[str]], line: int, column: int) -> list[str]:
        cells = rows.setdefault(line, [])
        if column >= len(cells):
            self.reading.cells(column + 1 - len(cells), len(rows))
            cells += [""] * (column + 1 - len(cells))
        return cells

    def fill(self, rows: dict[int, list[str]], span: str) -> None:
        """A merged cell stands in each of its places. One that is alone in its row is a title, and stays one cell."""
        first, _, last = span.partition(":")
        (top, left), (bottom, right) = _position(first), _position(last or first)
        cells = rows.get(top, [])
        if left < len(cells) and cells[left] and len(cells) - cells.count("") > 1:
            self.reading.spend(max(0, bottom + 1 - top) * max(1, right + 1 - left))
            for line in filter(rows.__contains__, range(top, bottom + 1)):
                self.widened(rows, line, right)[left : right + 1] = [cells[left]] * (right + 1 - left)

    def value(self, cell: Element) -> str:
        kind = cell.get("t", "n")
        parts = {part.tag: part for part in cell}
        if "is" in parts:
            return _text(parts["is"])
        text = parts["v"].text or "" if "v" in parts else ""
        if not text:
            is_pending = "f" in parts and kind != "str"
            return Unreadable("a formula without a result; open the workbook and save it") if is_pending else ""
        if kind == "s" and text in self.strings:
            return self.strings[text]
        if kind in ("str", "b"):
            return cleaned(text) if kind == "str" else "false" if text == "0" else "true"
        if kind == "e":
            return Unreadable(f"the error {text[:60]}")
        if kind == "d" or (kind == "n" and cell.get("s") in self.date_styles):
            return Unreadable("a date, as Excel makes of 2-4; format the cell as text and type it again")
        if kind == "n" and len(text) <= 15 and text.isascii() and text.isdigit():
            return text
        if kind != "n" or not re.fullmatch(r"-?[0-9]{1,40}(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,2})?", text):
            raise InputError(f"the workbook is damaged: a cell holds {quoted(text)}")
        return f"{float(text):.15g}"  # As many digits as Excel shows.
