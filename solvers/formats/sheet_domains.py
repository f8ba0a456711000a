"""The variables of a model in sheets: as one sheet declares them, or else as the tables use them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple, TypeAlias

from portfolio.delimited import names_remarks

from ..errors import InputError, suggestion
from ..problem.domain import Domain
from ..problem.values import items_of, range_of, unquoted, without_negation
from .reading import Reading, quoted
from .sheets import Grid

Item: TypeAlias = str | Domain

NAME_HEADINGS = ("variable", "variables", "name", "option", "feature", "parameter", "characteristic", "attribute")
VALUE_HEADINGS = ("values", "value", "domain", "options", "choices", "allowed values", "possible values")


class Column(NamedTuple):
    grid: Grid
    number: int
    supports: bool

    @property
    def name(self) -> str:
        return self.grid.header[self.number]


def is_remarks(heading: str) -> bool:
    return heading.startswith("#") or names_remarks(heading)


def items_in(cell: str, delimiter: str) -> list[Item]:
    """What a cell declares. `007` stays text, since it is a code more often than a number."""
    if re.fullmatch(r"-?[0-9]{1,3}(,[0-9]{3})+" + r"|-?[0-9]+,[0-9]+" * (delimiter == ";"), cell):
        raise InputError(f"{quoted(cell)} could be one number or a list; use a decimal point, or a blank after ','")
    if re.fullmatch(r"-?[0-9](?:[.,][0-9]+)?E\+[0-9]+|#N/A|#[A-Z/0]+[!?]", cell):
        raise InputError(f"{quoted(cell)} is what a spreadsheet has left of a value; write the value out")
    items: list[Item] = []
    for item in items_of(cell):
        text = unquoted(item)
        if item == "*" or not text:
            raise InputError(f"{item} cannot be a value")
        if whole := re.fullmatch(r"(0|-?[1-9][0-9]{0,14})(?:\.0+)?", text):
            items.append(Domain.between(int(whole[1]), int(whole[1])))
        else:
            items.append(range_of(item) or (text.lower() if text in ("TRUE", "FALSE") else text))
    return items


def _items_at(grid: Grid, column: int, cell: str) -> list[Item]:
    grid.checked(column, cell)
    try:
        return items_in(cell, grid.sheet.delimiter)
    except InputError as error:
        raise InputError(f"{grid.first(column, cell)}: {error}") from None


def _declare(name: str, items: list[Item], reading: Reading) -> None:
    intervals: list[tuple[int, int]] = []
    for item in items:
        if isinstance(item, str):
            intervals.append((reading.symbols.code(item),) * 2)
        else:
            reading.symbols.avoid(item.lowest, item.highest)
            intervals += item.intervals
    domain = Domain(intervals)
    reading.limits.check("domain_size", domain.size, f"a domain of {domain.size:,} values")
    reading.expect_variables(1)
    reading.declare(name, domain)


def has_rows_of_variables(header: list[str]) -> bool:
    headings = [heading.lower() for heading in header]
    return any(each in NAME_HEADINGS for each in headings) and any(map(_heads_values, headings))


def _heads_values(heading: str) -> bool:
    return heading.lower().rstrip("0123456789 _") in VALUE_HEADINGS


def declare_listed(grid: Grid, reading: Reading) -> None:
    """A variable has one or several rows; or else a column, under its name."""
    declared = _by_rows(grid) if has_rows_of_variables(grid.header) else _by_columns(grid)
    for name, (reading.line, items) in declared.items():
        if not items:
            raise InputError(f"{name} has no values")
        _declare(name, items, reading)


def _by_rows(grid: Grid) -> dict[str, tuple[int, list[Item]]]:
    names = next(index for index, heading in enumerate(grid.header) if heading.lower() in NAME_HEADINGS)
    columns: list[int] = []
    for index, heading in enumerate(grid.header):
        if _heads_values(heading) or (not heading and index - 1 in columns[-1:]):
            columns.append(index)
        elif not heading:
            grid.require_empty(index)
    declared: dict[str, tuple[int, list[Item]]] = {}
    name = ""
    for line, cells in grid.rows:
        name = grid.checked(names, cells[names]) or name
        if not name:
            raise InputError(f"{grid.at(line, names)} is empty, but must name a variable")
        items = declared.setdefault(name, (line, []))[1]
        items += [item for column in columns if cells[column] for item in _items_at(grid, column, cells[column])]
    return declared


def _by_columns(grid: Grid) -> dict[str, tuple[int, list[Item]]]:
    return {
        grid.header[index]: (grid.line, [item for cell in grid.column(index) for item in _items_at(grid, index, cell)])
        for index in named_columns(grid, ())
    }


def named_columns(grid: Grid, declared: Collection[str]) -> Iterator[int]:
    """Those that are headed by a variable. A heading in other capitals is set right."""
    seen = set()
    for index, name in enumerate(grid.header):
        place = grid.at(grid.line, index)
        if name and name not in declared and len(alike := [n for n in declared if n.lower() == name.lower()]) == 1:
            name = grid.header[index] = alike[0]
        if not name:
            grid.require_empty(index)
        elif name in seen:
            raise InputError(f"{place}: a second column is named {quoted(name)}")
        elif name in declared or not is_remarks(name):
            if declared and name not in declared:
                hint = suggestion(name[:60], declared) or "; declare it, or head the column 'remarks'"
                raise InputError(f"{place}: there is no variable {quoted(name)}{hint}")
            if not declared and re.fullmatch(r"[-+.,0-9]+|\*", name):
                raise InputError(f"{place}: expected a variable's name, but found {name[:60]}; is the header missing?")
            seen.add(grid.checked(index, name))
            yield index


def _spelling(text: str) -> str:
    """Equal for two words that a person would take for one."""
    text = unicodedata.normalize("NFKC", text).rstrip(".")
    return re.sub(r"(?<=[^\W\d])[\s_-]+(?=\w)|\s", "", text).casefold()


def declare_used(columns: list[Column], reading: Reading) -> None:
    """A variable has the values that its allowed rows give it."""
    by_spelling: dict[str, list[Column]] = {}
    for column in columns:
        own = by_spelling.setdefault(_spelling(column.name), [])
        if own and own[0].name != column.name:
            place = column.grid.at(column.grid.line, column.number)
            raise InputError(f"{place}: {_clash(column.name, own[0].name, own[0])}")
        own.append(column)
    for own in by_spelling.values():
        uses = _Uses([column for column in own if column.supports])
        if not uses.counts:
            place = own[0].grid.at(own[0].grid.line, own[0].number)
            raise InputError(f"{place}: no allowed row has a value of {own[0].name}; list them in a sheet 'variables'")
        uses.refuse_two_spellings()
        uses.report_missing(reading)
        _declare(own[0].name, list(uses.counts), reading)


def _clash(word: str, other: str, column: Column) -> str:
    return (
        f"{quoted(word)} has another spelling in {column.grid.sheet.name} (did you mean {quoted(other)}?); "
        "to keep both, declare them in a sheet 'variables'"
    )


class _Uses:
    """Of one variable's values."""

    def __init__(self, columns: list[Column]) -> None:
        self.counts: Counter[Item] = Counter()
        self.places: dict[Item, tuple[Column, str]] = {}
        """The first cell that has each."""
        self.closed: list[tuple[Column, set[Item]]] = []
        """The columns that name every value that they allow."""
        negations: list[tuple[Column, str]] = []
        for column in columns:
            cells = Counter(column.grid.column(column.number))
            negated = dict.fromkeys(cell for cell in cells if without_negation(cell)[1])
            negations += [(column, cell) for cell in negated if cell[0] in "nN"]
            named = {cell: count for cell, count in cells.items() if cell != "*" and cell not in negated}
            items = {item for cell, count in named.items() for item in self.add(column, cell, count)}
            if len(named) == len(cells):
                self.closed.append((column, items))
        known = {_spelling(_text(item)) for item in self.counts}
        for column, cell in negations:  # "not fitted" is a value. Beside "fitted", it may be either.
            rest = without_negation(cell)[0]
            if any(_spelling(unquoted(item)) in known for item in items_of(rest)):
                raise InputError(
                    f"{column.grid.first(column.number, cell)}: {quoted(cell)} could be a value or all the others; "
                    f"write {quoted('!' + rest)}, or declare the values in a sheet 'variables'"
                )
            self.add(column, cell, 1)

    def add(self, column: Column, cell: str, count: int) -> list[Item]:
        items = _items_at(column.grid, column.number, cell)
        for item in items:
            self.counts[item] += count
            self.places.setdefault(item, (column, cell))
        return items

    def at(self, item: Item) -> str:
        column, cell = self.places[item]
        return column.grid.first(column.number, cell)

    def refuse_two_spellings(self) -> None:
        commonest: dict[str, Item] = {}
        for item, _ in self.counts.most_common():
            usual = commonest.setdefault(_spelling(_text(item)), item)
            if usual != item:
                raise InputError(f"{self.at(item)}: {_clash(_text(item), _text(usual), self.places[usual][0])}")

    def report_missing(self, reading: Reading) -> None:
        """A value that another table lacks is in no product, and is most often misspelled. The rarest is shown."""
        for item, _ in reversed(self.counts.most_common()):
            for column, items in self.closed:
                if item not in items and not _overlaps(item, items):
                    word = _text(item)
                    hint = suggestion(word[:60], [each for each in items if isinstance(each, str)])
                    cause = f"{column.grid.sheet.name} has no row with that {column.name}{hint}"
                    reading.warn(f"{self.at(item)}: no product has {quoted(word)}, since {cause}")
                    return


def _text(item: Item) -> str:
    return item if isinstance(item, str) else "..".join(map(str, dict.fromkeys(item.intervals[0])))


def _overlaps(item: Item, items: set[Item]) -> bool:
    return isinstance(item, Domain) and any(isinstance(each, Domain) and (each & item).size for each in items)
