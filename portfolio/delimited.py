"""CSV as a spreadsheet or a person saved it. `solvers` and `models` both read it, so this imports neither."""

from __future__ import annotations

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeAlias

Row: TypeAlias = tuple[int, list[str]]
"""A line's number and its cells."""

_SAMPLED_ROWS = 500
_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)[\d.,' ]*(e[+-]?\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(_\d{2,3})*_\d{3}")
_REMARKS = re.compile(
    r"(?:\w+[ _-])?(?:remarks?|notes?|comments?|descriptions?|annotations?|observations?|memo|info|details"
    r"|bemerkung(?:en)?|anmerkung(?:en)?|kommentare?|notiz(?:en)?|remarques?|commentaires?|notas?|comentarios?)"
    r"(?:[ _.]?\d+| ?\(.*\))?:?"
)


class NotCsv(ValueError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"not CSV: {cause}")
        self.line = line


def decoded(content: bytes) -> str:
    """With plain line ends."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        # Only names can hold such bytes, so a wrong guess of the code page changes no number.
        text = content.decode("cp1252", errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if 0 in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8"


def split_rows(text: str, delimiters: str = "\t;|,") -> tuple[str, Iterator[Row]]:
    """The delimiter that is declared or splits most evenly, and the rows that are not blank. Those raise NotCsv."""
    if declared := re.match(r'"?sep=([^"\n])"?[^\n]*', text, re.IGNORECASE):
        delimiters, text = declared[1], text[declared.end() :]
    delimiter = max(delimiters, key=lambda each: _regularity(_rows(text[: 2**20], each)))
    if len(delimiters) > 1 and delimiter not in text:
        delimiter = delimiters[-1]
    return delimiter, _rows(text, delimiter)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    clean = str.strip if text.isascii() and '="' not in text else _from_csv
    try:
        for row in reader:
            if any(cells := list(map(clean, row))):
                yield reader.line_num, cells
    except csv.Error as error:
        raise NotCsv(reader.line_num, str(error)) from None


def cleaned(cell: str) -> str:
    return unicodedata.normalize("NFC", cell).replace("\u00a0", " ").strip().strip("\u200b\ufeff")


def _from_csv(cell: str) -> str:
    cell = cleaned(cell)
    return cell[2:-1].replace('""', '"') if cell.startswith('="') and cell.endswith('"') else cell


def _regularity(rows: Iterator[Row]) -> int:
    """How many rows have the commonest number of cells, if that is more than one."""
    widths: Counter[int] = Counter()
    with suppress(NotCsv):
        for _, row in islice(rows, _SAMPLED_ROWS):
            widths[len(row)] += len(row) > 1
    return max(widths.values(), default=0)


def names_remarks(heading: str) -> bool:
    return bool(_REMARKS.fullmatch(heading.lower()))


def tidied(cell: str) -> str:
    """As the functions for numbers take it."""
    return unicodedata.normalize("NFKC", cell).lower().replace("\u2212", "-").replace("\u2019", "'").lstrip("'")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def decimal_mark(texts: Iterable[str], delimiter: str) -> str | None:
    """The mark that most numbers prove; `1.234` and `1,234` prove nothing."""
    votes: Counter[str] = Counter()
    undecided = set()
    for text in texts:
        if is_number(text) and (marks := re.findall("[.,]", text)):
            if _EITHER_WAY.fullmatch(text):
                undecided.add(marks[0])
            else:
                votes[marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]] += 1
    if votes:
        return votes.most_common(1)[0][0]
    return "." if "," not in undecided and delimiter != ";" else None


def number_of(text: str, mark: str | None) -> float:
    """Raises ValueError, whose message is what to say after the cell."""
    if mark is None and _EITHER_WAY.fullmatch(text):
        raise ValueError(
            "could be a fraction or thousands; save the sheet with commas between cells and a decimal point, "
            "without digit grouping"
        )
    whole, _, fraction = text.partition(mark or ".")
    grouped = re.sub("[.,' ]", "_", whole)
    with suppress(ValueError):
        if "_" not in grouped or _GROUPED.fullmatch(grouped):
            return float(grouped + ("." + fraction if fraction else ""))
    raise ValueError(f"does not fit the decimal mark {mark or '.'!r} of the others")
