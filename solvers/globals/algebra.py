"""Rewriting of expressions. None of it changes where an expression is undefined."""

from __future__ import annotations

from collections.abc import Iterator

from ..problem.domain import Domain
from ..problem.expression import Call, Expression
from ..problem.globals import Condition
from ..problem.walks import localised as localised
from .rewriting import folded as folded
from .rewriting import linear_form as linear_form

OPPOSITES = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}
TRUTH_VALUED = {*OPPOSITES, "in", "notin", "not", "and", "or", "xor", "iff", "imp"}
_NEUTRAL = {"and": 1, "or": 0, "add": 0}


def call(operator: str, *operands: Expression) -> Expression:
    """`and`, `or` and `add` may have no operand."""
    return Call(operator, operands) if operands else _NEUTRAL[operator]


def within(item: Expression, members: Domain) -> Expression:
    tests = [
        call("eq", item, low) if low == high else call("and", call("ge", item, low), call("le", item, high))
        for low, high in members.intervals
    ]
    return call("or", *tests)


def meets(item: Expression, condition: Condition) -> Expression:
    if not isinstance(condition.operand, Domain):
        return call(condition.operator, item, condition.operand)
    inside = within(item, condition.operand)
    return inside if condition.operator == "in" else call("not", inside)


def accepted(condition: Condition, values: Domain) -> Domain | None:
    """Those of the values that meet the condition, unless that depends on variables."""
    operand = condition.operand
    if isinstance(operand, Domain):
        return values & operand if condition.operator == "in" else values - operand
    if not isinstance(operand, int):
        return None
    if condition.operator == "ne":
        return values - Domain.between(operand, operand)
    low = {"ge": operand, "gt": operand + 1, "eq": operand}.get(condition.operator, values.lowest)
    high = {"le": operand, "lt": operand - 1, "eq": operand}.get(condition.operator, values.highest)
    return values & Domain.between(low, high)


def conjuncts(predicate: Expression, wanted: bool = True) -> Iterator[Expression]:
    """Predicates that all hold just when this one has the wanted truth."""
    if isinstance(predicate, Call):
        operator, operands = predicate
        if operator == "not":
            yield from conjuncts(operands[0], not wanted)
            return
        if operator == ("and" if wanted else "or") or (operator in ("and", "or") and len(operands) == 1):
            for operand in operands:
                yield from conjuncts(operand, wanted)
            return
        if operator == "imp" and not wanted:
            yield from conjuncts(operands[0])
            yield from conjuncts(operands[1], False)
            return
        if operator == "eq" and wanted:
            yield from (call("eq", operands[0], operand) for operand in operands[1:])
            return
        if operator in OPPOSITES and len(operands) == 2 and not wanted:
            yield Call(OPPOSITES[operator], operands)
            return
    yield predicate if wanted else call("not", predicate)
