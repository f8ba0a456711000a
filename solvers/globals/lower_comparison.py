"""Lowering of the constraints that compare the items of lists.

`allEqual` and `ordered` become a predicate on each two neighbours, and `allEqual` with exceptions an `nValues`.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise

from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import AllDifferent, AllDifferentLists, AllEqual, Condition, Lex, NValues, Ordered
from .algebra import call, linear_form
from .builder import Builder
from .lower_counting import n_values
from .propagated import Distinct, LexOrder

LARGEST_OFFSET = 2**40


def _shifted(builder: Builder, item: Expression) -> tuple[int, int]:
    """A variable and an offset whose sum is the item."""
    if isinstance(item, Call):
        coefficients, offset = linear_form([(1, item)])
        if list(coefficients.values()) == [1] and max(map(abs, (offset, *builder.bounds(item)))) < LARGEST_OFFSET:
            return builder.variable(*coefficients), offset
    return builder.variable(item), 0


def all_different(builder: Builder, stated: AllDifferent) -> None:
    seen: set[tuple[int, int]] = set()
    offsets: dict[int, int] = {}
    for item in stated.items:
        variable, offset = _shifted(builder, item)
        if (variable, offset) in seen:
            builder.restrict(variable, Domain.of([value - offset for value in stated.excepted]))
        elif variable in offsets:
            offsets[builder.variable(call("add", Variable(variable), offset))] = 0
        else:
            offsets[variable] = offset
        seen.add((variable, offset))
    if len(offsets) == 2 and not stated.excepted:
        builder.require(call("ne", *[call("add", Variable(each), offset) for each, offset in offsets.items()]))
    elif len(offsets) > 1:
        builder.add(Distinct(tuple(offsets), tuple(offsets.values()), stated.excepted))


def _compared(operator: str, one: Sequence[Expression], other: Sequence[Expression]) -> list[Expression]:
    return [call(operator, *pair) for pair in zip(one, other, strict=True)]


def all_different_lists(builder: Builder, stated: AllDifferentLists) -> None:
    for one, other in combinations(stated.lists, 2):
        excuses = [call("and", *_compared("eq", one, row)) for row in stated.excepted]
        builder.require(call("or", *_compared("ne", one, other), *excuses))


def all_equal(builder: Builder, stated: AllEqual) -> None:
    if stated.excepted:
        n_values(builder, NValues(stated.items, Condition("le", 1), stated.excepted))
        return
    for pair in pairwise(stated.items):
        builder.require(call("eq", *pair))


def ordered(builder: Builder, stated: Ordered) -> None:
    for place, (one, other) in enumerate(pairwise(stated.items)):
        end = call("add", one, stated.lengths[place]) if stated.lengths else one
        builder.require(call(stated.operator, end, other))


def lex(builder: Builder, stated: Lex) -> None:
    strict = stated.operator in ("lt", "gt")
    lists = [builder.variables(items) for items in stated.lists]
    for one, other in pairwise(lists if stated.operator in ("lt", "le") else lists[::-1]):
        pairs = [pair for pair in zip(one, other, strict=True) if pair[0] != pair[1]]
        if pairs:
            builder.add(LexOrder(tuple([pair[side] for side in (0, 1) for pair in pairs]), strict))
        else:
            builder.require(int(not strict))
