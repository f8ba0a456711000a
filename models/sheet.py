"""One CSV file, as a spreadsheet or a person saved it."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from portfolio.delimited import NotCsv, decimal_mark, is_number, names_remarks, number_of, split_rows, tidied

from .errors import RunsError
from .files import read_text

_MISSING = {"", "?", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "#div/0!", "#num!", "#value!"}
_INSTANCE = ("instance", "instance_id")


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
        text = tidied(cell)
        if text in _MISSING:
            return math.nan
        if text.lstrip("+-") in ("inf", "infinity", "∞"):
            return -math.inf if text.startswith("-") else math.inf
        if text in ("true", "false"):
            return float(text == "true")
        if is_number(text):
            try:
                return number_of(text, self._decimal_mark)
            except ValueError as error:
                raise self.error(row, f"{cell!r} {error}") from None
        raise self.error(row, f"{self.header[column]} is {cell!r}, which is not a number{self._hint(column)}")

    def _hint(self, column: int) -> str:
        if any(_is_number(row[column]) for row in self.rows):
            return ""
        return "; if the column holds remarks, head it 'remarks'"

    @cached_property
    def _decimal_mark(self) -> str | None:
        return decimal_mark((tidied(cell) for row in self.rows for cell in row[1:]), self.delimiter)


def _is_number(cell: str) -> bool:
    return is_number(tidied(cell))


def _holds_remarks(name: str, cells: list[str]) -> bool:
    """Under such a name, a column that mostly holds numbers is data all the same: a count of comments, say."""
    filled = [cell for cell in cells if tidied(cell) not in _MISSING]
    numbers = sum(map(_is_number, filled))
    return names_remarks(name) and 2 * numbers <= len(filled)


def read_sheet(path: Path) -> Sheet:
    delimiter, split = split_rows(read_text(path))
    try:
        numbered = [(line, row) for line, row in split if not (len(row) == 1 and row[0].startswith("#"))]
    except NotCsv as error:
        raise RunsError(f"{path}:{error.line}: {error}") from None
    # Titles, notes and blank lines have at most one cell; above the header they are not data.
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


def _could_be_header(row: list[str], rows: list[tuple[int, list[str]]]) -> bool:
    """A title or a note is short; a header has a name for most of the cells in the rows below it."""
    typical = sorted(sum(map(bool, other)) for _, other in rows)[len(rows) // 2]
    return len(row) > 1 and sum(map(bool, row)) >= max(1 if not row[0] else 2, typical - 1)
