"""Rewriting of expressions. None of it changes where an expression is undefined."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..problem.bounds import may_be_undefined
from ..problem.domain import Domain
from ..problem.expression import OPERATORS, Call, Expression, Variable, substitute, variables_in
from ..problem.globals import Condition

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


def localised(expression: Expression) -> tuple[Expression, tuple[int, ...]]:
    """The same over variables numbered from 0 as they first occur, and the numbers that they had."""
    numbers = tuple(dict.fromkeys(variables_in(expression)))
    return substitute(expression, {number: Variable(place) for place, number in enumerate(numbers)}), numbers


def folded(expression: Expression) -> Expression:
    """With its constant parts computed."""
    if not isinstance(expression, Call):
        return expression
    operator = expression.operator
    operands = [folded(operand) for operand in expression.operands]
    constants = [operand for operand in operands if isinstance(operand, int)]
    if operator == "if" and isinstance(operands[0], int):
        return operands[1 if operands[0] else 2]
    if len(constants) == len(operands):
        try:
            return int(OPERATORS[operator].apply(*constants))
        except ZeroDivisionError:
            pass
    elif constants and operator in ("and", "or"):
        if all(bool(constant) == _NEUTRAL[operator] for constant in constants):
            operands = [operand for operand in operands if not isinstance(operand, int)]
        elif not any(map(may_be_undefined, operands)):
            return 1 - _NEUTRAL[operator]
    return Call(operator, tuple(operands))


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


def linear_form(terms: Iterable[tuple[int, Expression]]) -> tuple[dict[Expression, int], int]:
    """A weighted sum as the coefficients of variables and of non-linear terms, and a constant."""
    coefficients: dict[Expression, int] = {}
    constant = 0
    pending = list(terms)[::-1]
    while pending:
        weight, term = pending.pop()
        if isinstance(term, int):
            constant += weight * term
            continue
        if isinstance(term, Call):
            operator, operands = term
            if operator == "add":
                pending += [(weight, operand) for operand in reversed(operands)]
                continue
            if operator in ("sub", "neg"):
                pending += [(-weight, operands[-1]), *[(weight, operand) for operand in operands[:-1]]]
                continue
            if operator == "mul" and len(unknown := [each for each in operands if not isinstance(each, int)]) == 1:
                for operand in operands:
                    weight *= operand if isinstance(operand, int) else 1
                pending.append((weight, unknown[0]))
                continue
        coefficients[term] = coefficients.get(term, 0) + weight
    return {term: weight for term, weight in coefficients.items() if weight or may_be_undefined(term)}, constant
