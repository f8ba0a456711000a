"""One CSV file, as a spreadsheet or a person saved it."""

import csv
import io
import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from .errors import RunsError
from .files import read_text

_MISSING = {"", "?", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "#div/0!", "#num!", "#value!"}
_INSTANCE = ("instance", "instance_id")
_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)[\d.,' ]*(e[+-]?\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_REMARKS = re.compile(
    r"(?:\w+[ _-])?(?:remarks?|notes?|comments?|descriptions?|annotations?|observations?|memo|info|details"
    r"|bemerkung(?:en)?|anmerkung(?:en)?|kommentare?|notiz(?:en)?|remarques?|commentaires?|notas?|comentarios?)"
    r"(?:[ _.]?\d+| ?\(.*\))?:?"
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(_\d{2,3})*_\d{3}")


@dataclass(frozen=True)
class Sheet:
    path: Path
    delimiter: str
    header: list[str]
    rows: list[list[str]]
    lines: list[int]

    def error(self, row: int, message: str) -> RunsError:
        return RunsError(f"{self.path}:{self.lines[row]}: {message}")

    def number(self, row: int, column: int) -> float:
        """NaN for an empty cell."""
        cell = self.rows[row][column]
        text = _tidy(cell)
        if text in _MISSING:
            return math.nan
        if text.lstrip("+-") in ("inf", "infinity", "∞"):
            return -math.inf if text.startswith("-") else math.inf
        if text in ("true", "false"):
            return float(text == "true")
        if _NUMBER.fullmatch(text):
            mark = self._decimal_mark
            if mark is None and _EITHER_WAY.fullmatch(text):
                raise self.error(
                    row,
                    f"{cell!r} could be a fraction or thousands; save the sheet with commas between "
                    "cells and a decimal point, without digit grouping",
                )
            whole, _, fraction = text.partition(mark or ".")
            grouped = re.sub("[.,' ]", "_", whole)
            try:
                if "_" in grouped and not _GROUPED.fullmatch(grouped):
                    raise ValueError
                return float(grouped + ("." + fraction if fraction else ""))
            except ValueError:
                raise self.error(row, f"{cell!r} does not fit the decimal mark {mark or '.'!r} of the others") from None
        raise self.error(row, f"{self.header[column]} is {cell!r}, which is not a number{self._hint(column)}")

    def _hint(self, column: int) -> str:
        if any(_is_number(row[column]) for row in self.rows):
            return ""
        return "; if the column holds remarks, head it 'remarks'"

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that most numbers prove; `1.234` and `1,234` prove nothing."""
        votes: Counter[str] = Counter()
        undecided = set()
        for text in (_tidy(cell) for row in self.rows for cell in row[1:]):
            if _NUMBER.fullmatch(text) and (marks := re.findall("[.,]", text)):
                if _EITHER_WAY.fullmatch(text):
                    undecided.add(marks[0])
                else:
                    votes[marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]] += 1
        if votes:
            return votes.most_common(1)[0][0]
        return "." if "," not in undecided and self.delimiter != ";" else None


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).lower().replace("\u2212", "-").replace("\u2019", "'").lstrip("'")


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_tidy(cell)))


def _holds_remarks(name: str, cells: list[str]) -> bool:
    """Under such a name, a column that mostly holds numbers is data all the same: a count of comments, say."""
    filled = [cell for cell in cells if _tidy(cell) not in _MISSING]
    numbers = sum(map(_is_number, filled))
    return bool(_REMARKS.fullmatch(name.lower())) and 2 * numbers <= len(filled)


def read_sheet(path: Path) -> Sheet:
    text = read_text(path)
    delimiters = "\t;|,"
    if declared := re.match(r'"?sep=(.)"?[^\n]*', text, re.IGNORECASE):
        delimiters, text = declared[1], text[declared.end() :]
    splits = {delimiter: _split(path, text, delimiter) for delimiter in delimiters}
    delimiter = max(splits, key=lambda delimiter: _regularity(splits[delimiter]))
    # Titles, notes and blank lines have at most one cell; above the header they are not data.
    numbered = splits[delimiter]
    start = next((index for index, (_, row) in enumerate(numbered) if _could_be_header(row, numbered)), len(numbered))
    if len(numbered) - start < 2:
        raise RunsError(f"{path}: expected a header and a row per instance, with the instance's name first")
    (header_line, header), *body = numbered[start:]
    width = max(len(row) for _, row in numbered[start:])
    written = len(header)
    header = header + [""] * (width - written)
    remarks = {
        column
        for column in range(written)
        if _holds_remarks(header[column], [row[column] for _, row in body if row[column:] and row != header])
    }
    if not any(name.lower() in _INSTANCE for name in header):
        remarks.discard(0)
    for line, row in body:
        if any(header[column] for column in range(len(row), written) if column not in remarks):
            raise RunsError(f"{path}:{line}: expected {written} cells, found {len(row)}")
    body = [(line, row + [""] * (width - len(row))) for line, row in body]
    body = [(line, row) for line, row in body if row != header]
    columns = [column for column in range(width) if header[column] or any(row[column] for _, row in body)]
    columns = [column for column in columns if column not in remarks]
    if len(columns) > 2 and not header[columns[0]] and not any(_is_number(row[columns[1]]) for _, row in body):
        numbers = [row[columns[0]] for _, row in body]
        if all(map(str.isdigit, numbers)) and header[columns[1]].lower() != "family":
            del columns[0]  # The row numbers that pandas and R write.
    named = [column for column in columns if header[column].lower() in _INSTANCE][:1]
    if header[columns[0]]:
        columns = named + [column for column in columns if column not in named]
    for column in columns[1:]:
        if not header[column]:
            line = next(line for line, row in body if row[column])
            raise RunsError(f"{path}:{line}: column {column + 1} has a value, but no name in line {header_line}")
    rows = [[row[column] for column in columns] for _, row in body]
    return Sheet(path, delimiter, [header[column] for column in columns], rows, [line for line, _ in body])


def _split(path: Path, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [_clean(cell) for cell in row]) for row in reader]
    except csv.Error as error:
        raise RunsError(f"{path}:{reader.line_num}: not CSV: {error}") from None
    return [(line, row) for line, row in rows if any(row) and not (len(row) == 1 and row[0].startswith("#"))]


def _clean(cell: str) -> str:
    cell = unicodedata.normalize("NFC", cell).replace("\u00a0", " ").strip().strip("\u200b\ufeff")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _regularity(rows: list[tuple[int, list[str]]]) -> int:
    """How many rows have the commonest number of cells, if that is more than one."""
    return max(Counter(len(row) for _, row in rows if len(row) > 1).values(), default=0)


def _could_be_header(row: list[str], rows: list[tuple[int, list[str]]]) -> bool:
    """A title or a note is short; a header has a name for most of the cells in the rows below it."""
    typical = sorted(sum(map(bool, other)) for _, other in rows)[len(rows) // 2]
    return len(row) > 1 and sum(map(bool, row)) >= max(1 if not row[0] else 2, typical - 1)
