"""Lowering of the constraints that connect positions with values.

An `element` on constants becomes a table, and one on a matrix an `element` on its cells in row order. A `channel` with
a value is an equivalence for each item.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..problem.constraint import Table
from ..problem.domain import Domain
from ..problem.expression import Expression, Variable
from ..problem.globals import (
    AllDifferent,
    Channel,
    ChannelValue,
    Circuit,
    Condition,
    Element,
    ElementMatrix,
    ExtremumIndex,
    Maximum,
    Minimum,
)
from .algebra import call, meets
from .builder import Builder
from .lower_comparison import all_different
from .propagated import Extremum, ExtremumPlace, Inverse, Lookup, Tour


def _pointer(builder: Builder, term: Expression, start: int, length: int) -> int:
    variable = builder.variable(term)
    builder.restrict(variable, Domain.between(start, start + length - 1))
    return variable


def _extremum_of(builder: Builder, items: Sequence[int], largest: bool, condition: Condition) -> int:
    result = builder.result(builder.values_of(items), condition)
    builder.add(Extremum((*dict.fromkeys(items), result), largest))
    return result


def extremum(builder: Builder, stated: Maximum | Minimum) -> None:
    largest = isinstance(stated, Maximum)
    if stated.condition.operator in (("le", "lt") if largest else ("ge", "gt")):
        for item in stated.items:
            builder.require(meets(item, stated.condition))
    else:
        _extremum_of(builder, builder.variables(stated.items), largest, stated.condition)


def extremum_index(builder: Builder, stated: ExtremumIndex) -> None:
    items = builder.variables(stated.items)
    condition = stated.condition
    if stated.rank != "any" or (condition.operator == "eq" and not isinstance(condition.operand, Domain)):
        index = builder.result(Domain.between(stated.start, stated.start + len(items) - 1), condition)
        builder.add(ExtremumPlace((*items, index), stated.largest, stated.rank, stated.start))
        return
    # Several indexes may do, so a helper for one of them would multiply the solutions.
    best = Variable(_extremum_of(builder, items, stated.largest, Condition("notin", Domain([]))))
    hits = [(call("eq", Variable(item), best), index) for index, item in enumerate(items, stated.start)]
    builder.require(call("or", *[call("and", hit, meets(index, condition)) for hit, index in hits]))


def _look_up_constant(
    builder: Builder, pointers: Sequence[int], starts: Sequence[int], cells: object, condition: Condition
) -> None:
    key = ("element", tuple(starts), cells)
    if key not in builder.memo:
        grid = np.array(cells, dtype=np.int64)
        places = np.indices(grid.shape).reshape(grid.ndim, -1).T + starts
        builder.memo[key] = np.column_stack([places, grid.reshape(-1)]), Domain.of(grid)
    rows, values = builder.memo[key]
    builder.add(Table((*pointers, builder.result(values, condition)), rows))


def element(builder: Builder, stated: Element) -> None:
    index = _pointer(builder, stated.index, stated.start, len(stated.items))
    if all(isinstance(item, int) for item in stated.items):
        _look_up_constant(builder, [index], [stated.start], stated.items, stated.condition)
        return
    items = builder.variables(stated.items)
    builder.add(Lookup((*items, index, builder.result(builder.values_of(items), stated.condition)), stated.start))


def element_matrix(builder: Builder, stated: ElementMatrix) -> None:
    row = _pointer(builder, stated.row, stated.row_start, len(stated.matrix))
    width = len(stated.matrix[0])
    column = _pointer(builder, stated.column, stated.column_start, width)
    cells = tuple([cell for each in stated.matrix for cell in each])
    if all(isinstance(cell, int) for cell in cells):
        starts = [stated.row_start, stated.column_start]
        _look_up_constant(builder, [row, column], starts, stated.matrix, stated.condition)
    else:
        index = call("add", call("mul", Variable(row), width), Variable(column))
        element(builder, Element(cells, index, stated.condition, stated.row_start * width + stated.column_start))


def channel(builder: Builder, stated: Channel) -> None:
    first = [_pointer(builder, item, stated.second_start, len(stated.second)) for item in stated.first]
    if not first:
        return
    second = list(builder.variables(stated.second))
    builder.add(Inverse((*first, *second), len(first), stated.first_start, stated.second_start))
    all_different(builder, AllDifferent(tuple(map(Variable, first))))
    if len(first) == len(second) and first != second:
        second = [_pointer(builder, item, stated.first_start, len(first)) for item in stated.second]
        builder.add(Inverse((*second, *first), len(first), stated.second_start, stated.first_start))


def channel_value(builder: Builder, stated: ChannelValue) -> None:
    value = Variable(_pointer(builder, stated.value, stated.start, len(stated.items)))
    for index, item in enumerate(stated.items, stated.start):
        builder.require(call("iff", call("eq", item, 1), call("eq", value, index)))


def circuit(builder: Builder, stated: Circuit) -> None:
    successors = tuple([_pointer(builder, item, stated.start, len(stated.items)) for item in stated.items])
    items = tuple(map(Variable, successors))
    builder.require(int(len(items) > 1))
    all_different(builder, AllDifferent(items))
    if len(items) > 1:
        builder.add(Tour(successors, stated.start))
    if stated.size is not None:
        inside = [(1, call("ne", item, node)) for node, item in enumerate(items, stated.start)]
        builder.require_sum(inside, Condition("eq", stated.size))
