"""Price lists: what each value of a variable costs."""

from __future__ import annotations

import json
import math
import os
import re
from typing import Any, TypeAlias

from portfolio.delimited import decimal_mark, is_number, number_of, tidied

from ..core.budget import Budget
from ..errors import InputError, suggestion
from ..limits import Limits
from ..problem.problem import Problem, Value
from ..problem.values import Values
from .reading import Reading, quoted
from .sheet_domains import NAME_HEADINGS, VALUE_HEADINGS, is_remarks
from .sheet_model import role_of
from .sheets import Grid, Sheet, csv_sheet, folder_sheets, rows_of, sheets_in
from .source import Source, name_of, read_bytes, to_utf8

Prices: TypeAlias = dict[str, dict[Value, int | float]]

_PRICE_HEADING = re.compile(r"(?:.*[\W_])?(?:prices?|costs?|surcharge|preis|prix|precio)(?:[\W_].*)?", re.IGNORECASE)
_CURRENCY = r"(?:[€$£¥₹]|eur|usd|gbp|chf|jpy)"


def load_prices(problem: Problem, source: Source | None = None, *, limits: Limits | None = None) -> Prices:
    """By variable and value, from JSON, a CSV file, or the sheet `prices` of a workbook or a folder.

    A price is an integer if it is whole. Without a source, they are the attributes `price` of the problem's features.
    """
    reading = Reading(problem.source if source is None else name_of(source), limits or Limits(), Budget())
    prices = _PriceList(problem)
    with reading.locating_errors():
        if source is None or (problem.feature_tree and reading.source == problem.source):
            for name, feature in zip(problem.names, problem.feature_tree or (), strict=False):
                given = {key.lower(): value for key, value in feature.attributes.items()}
                if (price := given.get("price", given.get("cost"))) is not None:
                    prices.add(name, None, price)
        elif isinstance(source, str | os.PathLike) and os.path.isdir(source):
            prices.read_sheets(folder_sheets(reading.source, reading), reading)
        else:
            data = read_bytes(source, reading)
            if re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[{\[]", data):
                prices.read_json(to_utf8(data, reading), reading)
            else:
                sheets = sheets_in(data, reading)
                prices.read_sheets([csv_sheet("", "", data, reading)] if sheets is None else sheets, reading)
    return prices.prices


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if found.setdefault(key, value) is not value:
            raise InputError(f"{quoted(key)} is given twice")
    return found


class _PriceList:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.prices: Prices = {}
        self.values: dict[str, Values] = {}

    def add(self, name: str, listed: str | None, price: object) -> None:
        """Without a value, it is the price of having the option."""
        problem = self.problem
        if name not in problem.numbers:
            raise InputError(f"there is no variable {quoted(name)}{suggestion(name[:60], problem.numbers)}")
        if isinstance(price, bool) or not isinstance(price, int | float) or not abs(price) < 2**53:
            raise InputError(f"the price of {name} must be a number of at most 15 digits, not {quoted(str(price))}")
        values = self.values[name] = self.values.get(name) or problem.values(name)
        if listed is None and values.truth(True) is None:
            raise InputError(f"{name} is neither true nor false, so its price needs a value")
        members = values.members("true" if listed is None else listed)
        if members.size > 2**20:
            raise InputError(f"{members.size:,} values of {name} are too many to price")
        variable = problem.number(name)
        own = self.prices.setdefault(problem.names[variable], {})
        for value in [problem.decode(variable, code) for code in members]:
            if own.setdefault(value, int(price) if price == math.floor(price) else price) != price:
                raise InputError(f"{name} = {value} already has the price {own[value]}")

    def read_json(self, text: bytes, reading: Reading) -> None:
        try:
            content = json.loads(text, object_pairs_hook=_distinct)
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            reading.line = getattr(error, "lineno", 0)
            raise InputError(f"the JSON is malformed: {getattr(error, 'msg', error)}") from None
        if not isinstance(content, dict):
            raise InputError('expected an object such as {"engine": {"diesel": 1200}, "towbar": 600}')
        for name, given in content.items():
            for value, price in given.items() if isinstance(given, dict) else [(None, given)]:
                self.add(name, value, price)

    def read_sheets(self, sheets: list[Sheet], reading: Reading) -> None:
        named = sheets if len(sheets) == 1 else [sheet for sheet in sheets if role_of(sheet.name) == "prices"]
        if not named:
            raise InputError("there is no sheet 'prices'")
        for sheet in named:
            if not (rows := rows_of(sheet, reading)):
                raise InputError("there are no prices")
            self.read_grid(Grid(sheet, rows, {*NAME_HEADINGS, *VALUE_HEADINGS, "price"}, reading))

    def read_grid(self, grid: Grid) -> None:
        header = grid.header
        found = [index for index, heading in enumerate(header) if _PRICE_HEADING.fullmatch(heading[:100])]
        found = [index for index in found if header[index].lower() == "price"] or found
        others = [index for index, each in enumerate(header) if each and index not in found and not is_remarks(each)]
        others = sorted(others, key=lambda index: header[index].lower() not in NAME_HEADINGS)
        others[1:] = [index for index in others[1:] if header[index].lower() in VALUE_HEADINGS] or others[1:]
        if len(found) != 1 or not others:
            raise InputError("expected a header such as 'variable, value, price' or 'feature, price'")
        for index, heading in enumerate(header):
            if not heading:
                grid.require_empty(index)
        column, delimiter = found[0], grid.sheet.delimiter
        texts = [re.sub(rf"^(-?){_CURRENCY} ?| ?{_CURRENCY}$", r"\1", tidied(cell)) for cell in grid.column(column)]
        mark = decimal_mark(texts, delimiter)
        name = ""
        for (line, cells), text in zip(grid.rows, texts, strict=True):
            place = grid.at(line, column)
            name = cells[others[0]] or name
            if not grid.checked(column, cells[column]):
                continue
            try:
                if not is_number(text):
                    raise ValueError("is no price")
                price = number_of(text, mark)
            except ValueError as error:
                raise InputError(f"{place}: {quoted(cells[column])} {error}") from None
            self.add(name, cells[others[1]] or None if others[1:] else None, price)
