"""One sheet of allowed or forbidden combinations, as a constraint."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from ..errors import InputError
from ..problem.constraint import STAR, Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.infix import membership_test
from ..problem.values import Values
from .reading import Reading
from .sheets import Grid

MOST_EXPANDED = 2**22
"""Cells that the lists in one table may add. A table that would need more becomes one predicate."""


def table_of(
    grid: Grid, columns: Sequence[int], supports: bool, values: Mapping[str, Values], reading: Reading
) -> Constraint:
    scope = [reading.variables[grid.header[column]].number for column in columns]
    cells = [grid.column(column) for column in columns]
    meanings = [_meanings(grid, column, values[grid.header[column]]) for column in columns]
    reading.line = grid.line
    rows = np.empty((len(grid.rows), len(columns)), dtype=np.int64)
    is_plain = np.ones(len(rows), dtype=np.bool_)
    for place, (column, meaning) in enumerate(zip(cells, meanings, strict=True)):
        codes = {cell: each.lowest if each and each.size == 1 else STAR for cell, each in meaning.items()}
        rows[:, place] = np.fromiter(map(codes.__getitem__, column), dtype=np.int64, count=len(rows))
        if lists := {cell for cell, each in meaning.items() if each and each.size != 1}:
            is_plain &= [cell not in lists for cell in column]

    def sets_of(row: int) -> list[Domain | None]:
        return [meaning[column[row]] for column, meaning in zip(cells, meanings, strict=True)]

    listed = list(map(sets_of, np.flatnonzero(~is_plain).tolist()))
    added = sum(math.prod(each.size for each in sets if each) for sets in listed)
    if added * len(columns) > MOST_EXPANDED:
        return _predicate(scope, list(map(sets_of, range(len(rows)))), supports, reading)
    reading.limits.check("tuples", len(rows) - len(listed) + added, "the number of tuples in one table")
    reading.spend(added * len(columns))
    expanded = [row for sets in listed for row in product(*[each or (STAR,) for each in sets])]
    more = np.array(expanded, dtype=np.int64).reshape(len(expanded), len(columns))
    return Table(scope, np.concatenate([rows[is_plain], more]), supports)


def _meanings(grid: Grid, column: int, values: Values) -> dict[str, Domain | None]:
    """Of each distinct cell. None is any value."""
    meanings: dict[str, Domain | None] = {}
    for cell in dict.fromkeys(grid.column(column)):
        grid.reading.budget.check()
        grid.checked(column, cell)
        try:
            if not cell:
                raise InputError(f"there is no value of {values.name}; write * for any")
            members = values.members(cell)
        except InputError as error:
            raise InputError(f"{grid.first(column, cell)}: {error}") from None
        meanings[cell] = None if members == values.domain and members.size > 1 else members
    return meanings


def _predicate(scope: list[int], rows: list[list[Domain | None]], supports: bool, reading: Reading) -> Constraint:
    matches: list[Expression] = []
    for sets in rows:
        reading.spend(sum(min(each.size, 64 * len(each.intervals)) for each in sets if each))
        tests = [membership_test(Variable(number), each) for number, each in zip(scope, sets, strict=True) if each]
        matches.append(Call("and", tuple(tests)) if tests else 1)
    test = Call("or", tuple(matches))
    return Intension.of(test if supports else Call("not", (test,)))
