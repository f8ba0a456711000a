"""Lowering of the constraints that place tasks in time, boxes in space or items in bins.

`noOverlap` becomes a disjunction for each pair of boxes, and `binPacking` a sum for each bin. A `cumulative` that the
time-table cannot take becomes a sum at each task's start and end.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ..problem.domain import Domain
from ..problem.expression import Expression, Variable
from ..problem.globals import BinLoads, BinPacking, Condition, Cumulative, NoOverlap
from .algebra import call, meets
from .builder import Builder
from .propagated import Resource


def no_overlap(builder: Builder, stated: NoOverlap) -> None:
    boxes = [list(zip(*box, strict=True)) for box in zip(stated.origins, stated.lengths, strict=True)]
    flat = [[call("eq", side, 0) for _, side in box if _may_be_zero(builder, side)] for box in boxes]
    for (one, one_flat), (other, other_flat) in combinations(zip(boxes, flat, strict=True), 2):
        ways = [*one_flat, *other_flat] if stated.zero_ignored else []
        for mine, theirs in zip(one, other, strict=True):
            ways += [call("le", call("add", *mine), theirs[0]), call("le", call("add", *theirs), mine[0])]
        builder.require(call("or", *ways))


def _may_be_zero(builder: Builder, term: Expression) -> bool:
    low, high = builder.bounds(term)
    return low <= 0 <= high


def cumulative(builder: Builder, stated: Cumulative) -> None:
    condition = stated.condition
    builder.require(meets(0, condition))
    tasks = list(zip(stated.origins, stated.lengths, stated.heights, strict=True))
    capacity = _capacity(condition)
    if tasks and capacity is not None and all(builder.bounds(height)[0] >= 0 for height in stated.heights):
        # The filter adds and subtracts these, so they must not overflow.
        builder.bounds(call("mul", 2, call("add", *stated.heights)))
        for origin, length, _ in tasks:
            builder.bounds(call("add", call("abs", origin), call("abs", length), call("abs", length)))
        builder.add(Resource(builder.variables([*stated.origins, *stated.lengths, *stated.heights, capacity])))
        return
    # The load changes only where a task starts or ends.
    for time in [*stated.origins, *[call("add", origin, length) for origin, length, _ in tasks]]:
        loads = [
            (height, call("and", call("le", origin, time), call("lt", time, call("add", origin, length))))
            for origin, length, height in tasks
        ]
        builder.require_sum([(1, call("mul", *load)) for load in loads], condition)


def _capacity(condition: Condition) -> Expression | None:
    """The limit, if that is all that the condition asks of a load that is not negative."""
    operand = condition.operand
    if isinstance(operand, Domain):
        is_range = condition.operator == "in" and len(operand.intervals) == 1
        return operand.highest if is_range else None
    if condition.operator == "lt":
        return operand - 1 if isinstance(operand, int) else call("sub", operand, 1)
    return operand if condition.operator == "le" else None


def _contents(
    builder: Builder, items: Sequence[int], sizes: Sequence[int], number: Expression
) -> list[tuple[int, Expression]]:
    """Each item that might be in the bin: its size, and whether it is."""
    return [
        (size, call("eq", Variable(item), number))
        for item, size in zip(items, sizes, strict=True)
        if not isinstance(number, int) or number in builder.domains[item]
    ]


def bin_packing(builder: Builder, stated: BinPacking) -> None:
    items = builder.variables(stated.items)
    bins = builder.values_of(items)
    if bins.size <= 2 * len(items) and builder.bounds(meets(0, stated.condition))[0]:
        chosen: list[Expression] = list(bins)
    else:
        # An empty bin is exempt from the condition, so ask it of each item's own bin.
        chosen = list(map(Variable, dict.fromkeys(items)))
    for number in chosen:
        builder.require_sum(_contents(builder, items, stated.sizes, number), stated.condition)


def bin_loads(builder: Builder, stated: BinLoads) -> None:
    items = builder.variables(stated.items)
    for item in items:
        builder.restrict(item, Domain.between(stated.start, stated.start + len(stated.conditions) - 1))
    for number, condition in enumerate(stated.conditions, stated.start):
        builder.require_sum(_contents(builder, items, stated.sizes, number), condition)
    loads = [each.operand for each in stated.conditions if not isinstance(each.operand, Domain)]
    operators = {each.operator for each in stated.conditions}
    if operators in ({"eq"}, {"le"}):
        # Implied, but no single bin sees it.
        total = Condition("eq" if "eq" in operators else "ge", sum(stated.sizes))
        builder.require_sum([(1, load) for load in loads], total)
