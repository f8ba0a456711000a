"""Interval arithmetic on expressions: the proof that 64 bits are enough, and a way to judge a wide range at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TypeAlias

from .expression import OPERATORS, Call, Expression, Variable

Interval: TypeAlias = tuple[int, int]

LARGEST = 2**63 - 1


def _magnitude(interval: Interval) -> int:
    return max(-interval[0], interval[1])


def _absolute(low: int, high: int) -> Interval:
    return max(low, -high, 0), max(-low, high)


def _checked(interval: Interval) -> Interval:
    if _magnitude(interval) > LARGEST:
        raise OverflowError
    return interval


def _sum(left: Interval, right: Interval) -> Interval:
    return _checked((left[0] + right[0], left[1] + right[1]))


def _product(left: Interval, right: Interval) -> Interval:
    corners = [a * b for a in left for b in right]
    return _checked((min(corners), max(corners)))


def _truth(always: bool, never: bool) -> Interval:
    return int(always), int(not never)


def _compare(operator: str, operands: list[Interval]) -> Interval:
    (low, high), (other_low, other_high) = operands[0], operands[-1]
    if operator in ("lt", "ge"):
        below, not_below = high < other_low, low >= other_high
        return _truth(below, not_below) if operator == "lt" else _truth(not_below, below)
    if operator in ("gt", "le"):
        return _compare("lt" if operator == "gt" else "ge", operands[::-1])
    if operator in ("eq", "ne") and len(operands) == 2:
        same, apart = low == high == other_low == other_high, high < other_low or other_high < low
        return _truth(same, apart) if operator == "eq" else _truth(apart, same)
    if operator in ("in", "notin") and all(high < member[0] or member[1] < low for member in operands[1:]):
        return (0, 0) if operator == "in" else (1, 1)
    true = [low > 0 or high < 0 for low, high in operands]
    false = [operand == (0, 0) for operand in operands]
    match operator:
        case "not":
            return _truth(false[0], true[0])
        case "and":
            return _truth(all(true), any(false))
        case "or":
            return _truth(any(true), all(false))
        case "imp":
            return _truth(false[0] or true[1], true[0] and false[1])
    return 0, 1


def bounds_of(expression: Expression, ranges: Sequence[Interval]) -> Interval:
    """An interval that holds every defined value. Raises OverflowError if any step could leave 64 bits."""
    if isinstance(expression, Variable):
        return _checked(ranges[expression.number])
    if not isinstance(expression, Call):
        return _checked((expression, expression))
    operands = [bounds_of(operand, ranges) for operand in expression.operands]
    (low, high), last = operands[0], operands[-1]
    match expression.operator:
        case "neg":
            return -high, -low
        case "abs":
            return _absolute(low, high)
        case "sqr":
            return _product(_absolute(low, high), _absolute(low, high))
        case "add":
            return reduce(_sum, operands)
        case "sub":
            return _sum((low, high), (-last[1], -last[0]))
        case "dist":
            return _absolute(*_sum((low, high), (-last[1], -last[0])))
        case "mul":
            return reduce(_product, operands)
        case "div":
            if last[0] > 0:
                corners = [OPERATORS["div"].apply(dividend, divisor) for dividend in (low, high) for divisor in last]
                return min(corners), max(corners)
            return -_magnitude((low, high)), _magnitude((low, high))
        case "mod":
            largest = max(_magnitude(last) - 1, 0)
            return max(min(low, 0), -largest), min(max(high, 0), largest)
        case "pow":
            # Past 64 any base above 1 overflows, so a larger exponent need not be computed.
            largest = max(_magnitude((low, high)), 1) ** min(max(last[1], 0), 64)
            return _checked((0 if low >= 0 else -largest, largest))
        case "min":
            return min(each[0] for each in operands), min(each[1] for each in operands)
        case "max":
            return max(each[0] for each in operands), max(each[1] for each in operands)
        case "if":
            return min(operands[1][0], last[0]), max(operands[1][1], last[1])
    return _compare(expression.operator, operands)


def may_be_undefined(expression: Expression) -> bool:
    """Whether it might divide by zero."""
    if not isinstance(expression, Call):
        return False
    last = expression.operands[-1]
    if expression.operator in ("div", "mod", "pow") and not (isinstance(last, int) and last > 0):
        return True
    return any(may_be_undefined(operand) for operand in expression.operands)
