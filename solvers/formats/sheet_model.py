"""A model as an engineer keeps it: a sheet for each table, one of variables, and one of rules."""

from __future__ import annotations

import re

from portfolio.delimited import Row

from ..errors import InputError
from ..problem.constraint import name_for
from ..problem.infix import Rules
from ..problem.problem import Problem
from ..problem.values import Values
from .reading import Reading, quoted
from .sheet_domains import (
    NAME_HEADINGS,
    VALUE_HEADINGS,
    Column,
    declare_listed,
    declare_used,
    has_rows_of_variables,
    is_remarks,
    named_columns,
)
from .sheet_tables import table_of
from .sheets import Grid, Sheet, rows_of

_ROLES = {
    "variables": r"variables?|domains?",
    "rules": r"(?:.*[\W_])?(?:rules?|constraints?)(?:[\W_].*|[0-9]+)?",
    "prices": r"prices?|price[ _-]?list|costs?",
    "notes": r"[_#].*|notes?|read ?me|remarks|about|change ?log",
    "forbidden": r"(?:.*[\W_])?(?:forbidden|conflicts?|exclu(?:ded|sions?)|disallowed|prohibited|invalid|incompatible"
    r"|not[ _-]allowed)(?:[\W_].*|[0-9]+)?",
}
_RULE_HEADINGS = ("rule", "rules", "constraint", "constraints", "expression", "formula")
_RULE_NAME_HEADINGS = ("name", "id", "label")
_SIGNS = re.compile(r"[=<>&≠→]|\b(?:requires|excludes|implies)\b")


def role_of(name: str) -> str:
    """What a sheet holds, by its name: a key of `_ROLES`, or `allowed`."""
    name = re.sub(r"^[0-9]+[ ._-]+", "", name.lower())
    order = ("notes", "variables", "prices", "forbidden", "rules")
    return next((role for role in order if re.fullmatch(_ROLES[role], name)), "allowed")


def read_sheets(sheets: list[Sheet], reading: Reading) -> Problem:
    tables: list[tuple[Sheet, list[Row]]] = []
    rule_sheets: list[tuple[Sheet, list[Row]]] = []
    for sheet in sorted(sheets, key=lambda each: role_of(each.name) == "prices"):
        role = role_of(sheet.name)
        if role == "notes" or (role == "prices" and not _has_priced_variable(reading)):
            continue
        if not (rows := rows_of(sheet, reading)):
            if sheet.delimiter:
                reading.warn("the file is empty")
            continue
        if role == "prices" and not any(all(map(reading.domains.__contains__, cells)) for _, cells in rows[:20]):
            continue
        if role == "variables" or (sheet.name.lower() == "options" and has_rows_of_variables(rows[0][1])):
            declare_listed(Grid(sheet, rows, {*NAME_HEADINGS, *VALUE_HEADINGS}, reading), reading)
        elif _holds_rules(role, rows):
            rule_sheets.append((sheet, rows))
        else:
            tables.append((sheet, rows))
    grids = [_columns(sheet, rows, reading) for sheet, rows in tables]
    if not reading.domains:
        declare_used([column for columns in grids for column in columns], reading)
    if not reading.domains:
        reading.part, reading.line = "", 0
        raise InputError("there is no table, and no sheet 'variables'")
    symbols = reading.symbols.texts()
    values = {name: Values(name, domain, symbols) for name, domain in reading.domains.items()}
    for columns in filter(None, grids):
        grid, _, supports = columns[0]
        reading.part, reading.line = grid.sheet.source, grid.line
        if supports and not grid.rows:
            reading.warn("the table has no rows, so it allows no product")
        table = table_of(grid, [column.number for column in columns], supports, values, reading)
        table.name = grid.sheet.name
        reading.add(table)
    rules = Rules(reading.variables, list(reading.domains.values()), symbols, reading.limits, reading.warn)
    for sheet, rows in rule_sheets:
        _read_rules(sheet, rows, rules, reading)
    return reading.finish("sheets")


def _has_priced_variable(reading: Reading) -> bool:
    """Then a sheet of prices may be a table like any other."""
    return any(re.search("price|cost", name.lower()) for name in reading.domains)


def _columns(sheet: Sheet, rows: list[Row], reading: Reading) -> list[Column]:
    reading.part = sheet.source
    grid = Grid(sheet, rows, reading.domains, reading)
    if not reading.domains and (lines := [line for line, cells in grid.rows if cells == grid.header]):
        reading.line = lines[0]
        raise InputError("this row repeats the header; delete it, or declare such values in a sheet 'variables'")
    return [Column(grid, index, role_of(sheet.name) != "forbidden") for index in named_columns(grid, reading.domains)]


def _rule_header(rows: list[Row]) -> int | None:
    """Of a title `Rules` and a header below it, the header."""
    top = enumerate(rows[:20])
    found = [index for index, (_, cells) in top if any(cell.lower() in _RULE_HEADINGS for cell in cells)]
    return max(found, key=lambda index: (len(set(rows[index][1]) - {""}), index), default=None)


def _holds_rules(role: str, rows: list[Row]) -> bool:
    """A sheet named `engine rules` may well be a table, and one with a column `rule` may have any name."""
    start = _rule_header(rows)
    if start is None:
        return role == "rules" and any(
            _SIGNS.search(cell) or len(cells) == 1 for _, cells in rows for cell in cells[:1]
        )
    return role == "rules" or any(_SIGNS.search(cell) for _, cells in rows[start + 1 :] for cell in cells)


def _read_rules(sheet: Sheet, rows: list[Row], rules: Rules, reading: Reading) -> None:
    reading.part = sheet.source
    start = _rule_header(rows)
    body = rows if start is None else rows[start:]
    grid = Grid(sheet, [(0, ["rule"]), *body] if start is None else body, (), reading, start=0)
    headings = [heading.lower() for heading in grid.header]
    column = next(index for index, heading in enumerate(headings) if heading in _RULE_HEADINGS)
    names = next((index for index, heading in enumerate(headings) if heading in _RULE_NAME_HEADINGS), None)
    # In a CSV file that was typed by hand, the commas of the last column are seldom in quotes.
    end = len(headings) if sheet.delimiter and not any(headings[column + 1 :]) else column + 1
    for index in range(end, len(headings)):
        if not headings[index]:
            grid.require_empty(index)
    for index, heading in enumerate(headings):
        if heading and index not in (column, names) and not is_remarks(heading):
            place = grid.at(grid.line, index)
            reading.warn(f"{place}: the column {quoted(heading)} is not read, so every rule holds whatever it says")
    for reading.line, cells in grid.rows:
        text = f"{sheet.delimiter} ".join(filter(None, [grid.checked(column, cells[column]), *cells[column + 1 : end]]))
        reading.name = "" if names is None else name_for(cells[names])
        if not text and reading.name:
            raise InputError("the rule is empty")
        reading.budget.check()
        for constraint in rules.constraints(text) if text else ():
            reading.add(constraint)
    reading.name = ""
