"""Forms as expressions of the problem."""

from __future__ import annotations

from typing import Any

from ...problem.domain import Domain
from ...problem.expression import Call, Expression
from .parts import ENDLESS, Form

OPPOSITES = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}
TESTS = frozenset({*OPPOSITES, "member", "clause", "cube", "xor"})
ARITHMETIC = frozenset({"sum", "abs", "mul", "div", "mod", "pow", "min", "max"})


def expression_of(form: Any) -> Expression:
    """Of a term, a test or arithmetic."""
    if type(form) is not Form:
        return form  # type: ignore[no-any-return]
    operator, operands = form
    if operator == "sum":
        coefficients, items, constant = operands
        pairs = zip(coefficients, items, strict=True)
        terms = [item if factor == 1 else Call("mul", (factor, item)) for factor, item in pairs]
        return _joined("add", [*terms, constant] if constant else terms, 0)
    if operator in ("clause", "cube"):
        literals = [*operands[0], *[Call("not", (each,)) for each in operands[1]]]
        return _joined("or", literals, 0) if operator == "clause" else _joined("and", literals, 1)
    if operator == "member":
        return _within(expression_of(operands[0]), operands[1])
    return operands[0] if operator == "formula" else Call(operator, tuple(map(expression_of, operands)))


def _joined(operator: str, operands: list[Expression], neutral: int) -> Expression:
    return Call(operator, tuple(operands)) if len(operands) > 1 else operands[0] if operands else neutral


def _within(item: Expression, members: Domain) -> Expression:
    singles = [value for low, high in members.intervals if high - low < 2 for value in range(low, high + 1)]
    tests: list[Expression] = [Call("in", (item, *singles))] if singles else []
    for low, high in members.intervals:
        if high - low >= 2:
            ends = [("ge", low)] * (low > -ENDLESS) + [("le", high)] * (high < ENDLESS)
            tests.append(_joined("and", [Call(operator, (item, end)) for operator, end in ends], 1))
    return _joined("or", tests, 0)
