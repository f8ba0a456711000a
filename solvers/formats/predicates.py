"""Rewrite expressions and globals into the predicates that a narrower format accepts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

from ..problem import globals as stated
from ..problem.domain import Domain
from ..problem.expression import Call, Expression
from ..problem.globals import Condition, Global, Terms

_LOGICAL = frozenset({"not", "and", "or", "xor", "iff", "imp"})
_TESTS = _LOGICAL | {"lt", "le", "gt", "ge", "eq", "ne", "in", "notin"}


def call(operator: str, *operands: Expression) -> Call:
    return Call(operator, operands)


def is_test(expression: Expression) -> bool:
    return isinstance(expression, Call) and expression.operator in _TESTS


def without_lone_operands(expression: Expression) -> Expression:
    """XCSP3 wants two operands or more for its operators of any arity."""
    if not isinstance(expression, Call):
        return expression
    operands = [without_lone_operands(operand) for operand in expression.operands]
    if len(operands) == 1 and expression.operator in ("add", "mul", "min", "max"):
        return operands[0]
    if len(operands) == 1 and expression.operator in ("and", "or", "xor"):
        return operands[0] if is_test(operands[0]) else call("ne", operands[0], 0)
    return Call(expression.operator, tuple(operands))


def _paired(operator: str, operands: Sequence[Expression]) -> Expression:
    """A balanced tree, so that a long sum stays shallow."""
    if len(operands) == 1:
        return operands[0]
    half = (len(operands) + 1) // 2
    return call(operator, _paired(operator, operands[:half]), _paired(operator, operands[half:]))


def narrowed(expression: Expression, as_test: bool) -> Expression:
    """In XCSP 2.1, operators take at most two operands, several are missing, and tests are not numbers."""
    result = _narrowed_call(expression) if isinstance(expression, Call) else expression
    if as_test == is_test(result):
        return result
    return call("ne", result, 0) if as_test else call("if", result, 1, 0)


def _narrowed_call(expression: Call) -> Expression:
    operator = expression.operator
    parts = [
        narrowed(operand, operator in _LOGICAL or (operator == "if" and not position))
        for position, operand in enumerate(expression.operands)
    ]
    match operator:
        case "add" | "mul" | "min" | "max" | "and" | "or" | "xor":
            return _paired(operator, parts)
        case "eq" | "iff":
            return _paired("and", [Call(operator, pair) for pair in pairwise(parts)])
        case "ne":
            return _paired("and", [Call("ne", pair) for pair in combinations(parts, 2)])
        case "in" | "notin":
            found = _paired(
                "or", [call("eq", parts[0], each) for each in parts[1:]] or [call("ne", parts[0], parts[0])]
            )
            return found if operator == "in" else call("not", found)
        case "imp":
            return call("or", call("not", parts[0]), parts[1])
        case "dist":
            return call("abs", call("sub", *parts))
        case "sqr":
            return call("pow", parts[0], 2)
    return Call(operator, tuple(parts))


def any_of(tests: Iterable[Expression]) -> Expression:
    return Call("or", tuple(tests) or (0,))


def every(tests: Iterable[Expression]) -> Expression:
    return Call("and", tuple(tests) or (1,))


def total(terms: Iterable[Expression]) -> Expression:
    return Call("add", tuple(terms) or (0,))


def meets(term: Expression, condition: Condition) -> Expression:
    if not isinstance(condition.operand, Domain):
        return call(condition.operator, term, condition.operand)
    inside = any_of(
        call("eq", term, low) if low == high else call("and", call("ge", term, low), call("le", term, high))
        for low, high in condition.operand.intervals
    )
    return inside if condition.operator == "in" else call("not", inside)


def _lex(first: Terms, second: Terms, operator: str) -> Expression:
    strict = operator[0] + "t"
    ties = [call("eq", a, b) for a, b in zip(first, second, strict=True)]
    decided = [call("and", *ties[:i], call(strict, first[i], second[i])) for i in range(len(ties))]
    return any_of(decided if operator == strict else [*decided, call("and", 1, *ties)])


def _apart(boxes: stated.NoOverlap, one: int, other: int) -> Expression:
    tests: list[Expression] = []
    for a, b in ((one, other), (other, one)):
        for origin, length, next_origin in zip(boxes.origins[a], boxes.lengths[a], boxes.origins[b], strict=True):
            tests.append(call("le", call("add", origin, length), next_origin))
            if boxes.zero_ignored and not (isinstance(length, int) and length):
                tests.append(call("eq", length, 0))
    return any_of(tests)


def _points_at(index: Expression, start: int, tests: Iterable[Expression]) -> Expression:
    return any_of(call("and", call("eq", index, position), test) for position, test in enumerate(tests, start))


def as_predicates(given: Global) -> list[Expression] | None:
    """Predicates over the constraint's own variables that together mean the same, where there are such."""
    match given:
        case stated.AllDifferent(items, excepted):
            return [
                any_of([call("ne", a, b), *(call("eq", a, v) for v in excepted)]) for a, b in combinations(items, 2)
            ]
        case stated.AllDifferentLists(lists, ()):
            return [any_of(Call("ne", pair) for pair in zip(a, b, strict=True)) for a, b in combinations(lists, 2)]
        case stated.AllEqual(items, ()):
            return [Call("eq", pair) for pair in pairwise(items)]
        case stated.Ordered(items, operator, lengths):
            lower = [Call("add", pair) for pair in zip(items, lengths, strict=False)] or items
            return [Call(operator, pair) for pair in zip(lower, items[1:], strict=False)]
        case stated.Lex(lists, operator):
            return [_lex(a, b, operator) for a, b in pairwise(lists)]
        case stated.Sum(items, weights, condition):
            products = (item if by == 1 else call("mul", by, item) for item, by in zip(items, weights, strict=True))
            return [meets(total(products), condition)]
        case stated.Count(items, values, condition):
            return [meets(total(call("in", item, *values) for item in items), condition)]
        case stated.NValues(items, condition, excepted):
            return [meets(total(call("notin", a, *items[:i], *excepted) for i, a in enumerate(items)), condition)]
        case stated.Cardinality(items, values, occurs, closed):
            counts = [total(call("eq", item, value) for item in items) for value in values]
            return [*map(meets, counts, occurs), *(call("in", item, *values) for item in items if closed)]
        case stated.Maximum(items, condition) | stated.Minimum(items, condition):
            return [meets(Call(given.kind[:3], items), condition)]
        case stated.Element(items, index, condition, start):
            return [_points_at(index, start, (meets(item, condition) for item in items))]
        case stated.ElementMatrix(matrix, row, column, condition, row_start, column_start):
            rows = (_points_at(column, column_start, (meets(item, condition) for item in items)) for items in matrix)
            return [_points_at(row, row_start, rows)]
        case stated.Channel(first, second, first_start, second_start):
            numbered = enumerate(first, first_start)
            return [_points_at(item, second_start, [call("eq", back, i) for back in second]) for i, item in numbered]
        case stated.ChannelValue(items, value, start):
            ones = [call("eq", item, 1) for item in items]
            return [_points_at(value, start, ones), call("eq", total(ones), 1)]
        case stated.NoOverlap(origins):
            return [_apart(given, *pair) for pair in combinations(range(len(origins)), 2)]
    return None
