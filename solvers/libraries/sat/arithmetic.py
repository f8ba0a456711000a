"""The operators that are not linear. Where one divides by zero it has some value; the caller rules that out."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...lowering.tabulate import evaluate_in_bulk
from ...problem.bounds import bounds_of
from ...problem.expression import Call, Expression, Variable
from .formula import FALSE, TRUE, negated
from .integers import NARROW, Integer, constant, flag, union
from .sums import by_adders, chosen, require_sum, total
from .tables import require_triples

MOST_MAPPED = 4096
MOST_PAIRS = 4096
FEW_PAIRS = 256
_PAIR = Variable(0), Variable(1)


def grid(expression: Expression, integers: Sequence[Integer]) -> NDArray[Any]:
    """The value on each tuple, where `Variable(i)` is `integers[i]`. Raises OverflowError if 64 bits might not do."""
    bounds_of(expression, [(each.lowest, each.highest) for each in integers])
    axes = np.ix_(*[np.array(each.values, dtype=np.int64) for each in integers])
    return np.broadcast_to(evaluate_in_bulk(expression, axes)[0], [each.size for each in integers])


def tabulated(expression: Expression, integers: Sequence[Integer]) -> Integer | None:
    """A function of one or two integers, value by value. None if they have too many."""
    varying = [each for each in integers if each.size > 1] or [integers[0]]
    if len(varying) == 1:
        if varying[0].size > MOST_MAPPED:
            return None
        return varying[0].mapped(grid(expression, integers).astype(np.int64).ravel().tolist())
    one, other = varying
    if one.size * other.size > max(FEW_PAIRS, min(MOST_PAIRS, one.formula.allowance // 3)):
        return None
    values, ranks = np.unique(grid(expression, integers).astype(np.int64), return_inverse=True)
    result = Integer(one.formula, values.tolist())
    rows = np.stack([*np.indices((one.size, other.size)).reshape(2, -1), ranks.ravel()], axis=1)
    require_triples([one, other, result], rows)
    return result


def maximum(integers: Sequence[Integer]) -> Integer:
    formula = integers[0].formula
    floor = max(each.lowest for each in integers)
    integers = [each for each in integers if each.highest > floor or each.lowest == floor]
    if len(integers) == 1:
        return integers[0]
    values = union(integers)
    values = range(floor, values.stop) if isinstance(values, range) else values[bisect_left(values, floor) :]
    if all(each.is_listed for each in integers) and len(values[: 8 * NARROW + 1]) <= 8 * NARROW:
        formula.reserve(len(values) * len(integers) // 2)
        order = [formula.any_of([each.at_least(value) for each in integers]) for value in values]
        formula.add_each(FALSE, negated(order[2:]), order[1:-1])
        return Integer(formula, values, order)
    result = Integer(formula, values)
    reaching = formula.literals(len(integers))
    formula.add(*reaching)
    for literal, each in zip(reaching, integers, strict=True):
        require_sum(formula, [(1, each), (-1, result)], None, 0)
        require_sum(formula, [(1, each), (-1, result)], 0, None, literal)
    return result


def minimum(integers: Sequence[Integer]) -> Integer:
    return maximum([each.scaled(-1) for each in integers]).scaled(-1)


def absolute(integer: Integer) -> Integer:
    if integer.lowest >= 0 or integer.highest <= 0:
        return integer if integer.lowest >= 0 else integer.scaled(-1)
    if integer.size <= NARROW:
        return integer.mapped([abs(value) for value in integer.values])
    result = Integer(integer.formula, range(max(-integer.lowest, integer.highest) + 1))
    for sign in (1, -1):
        require_sum(integer.formula, [(1, result), (-sign, integer)], 0, 0, sign * integer.at_least(0))
    return result


def product(one: Integer, other: Integer) -> Integer:
    formula = one.formula
    if one.size > other.size:
        one, other = other, one
    if one.size == 1:
        return other.scaled(one.lowest)
    if other.size == 2 and one.lowest == other.lowest == 0:
        return flag(formula, formula.all_of((one.order()[1], other.order()[1]))).scaled(one.highest * other.highest)
    if one.size == 2 and other.is_listed:
        high = one.order()[1]
        if one.lowest == 0 <= other.lowest and one.highest == 1:
            values = [0, *[value for value in other.values if value]]
            return Integer(formula, values, [TRUE, *[formula.all_of((high, other.at_least(v))) for v in values[1:]]])
        return chosen([(high, other.scaled(one.highest)), (-high, other.scaled(one.lowest))])
    if small := tabulated(Call("mul", _PAIR), (one, other)):
        return small
    (offset, bits), (other_offset, other_bits) = one.bits(), other.bits()
    terms = [(other_offset, one), (offset, other), (-offset * other_offset, constant(formula, 1))]
    for place, bit in enumerate(bits):
        terms += [(1 << place + k, flag(formula, formula.all_of((bit, each)))) for k, each in enumerate(other_bits)]
    corners = [a * b for a in (one.lowest, one.highest) for b in (other.lowest, other.highest)]
    return by_adders(formula, terms, min(corners), max(corners))


def _signed(magnitude: Integer, negative: int) -> Integer:
    return chosen([(negative, magnitude.scaled(-1)), (-negative, magnitude)])


def divided(operator: str, dividend: Integer, divisor: Integer) -> Integer:
    """`div` or `mod`. Both truncate, so they are taken on the magnitudes."""
    if small := tabulated(Call(operator, _PAIR), (dividend, divisor)):
        return small
    formula = dividend.formula
    top, bottom = absolute(dividend), absolute(divisor)
    quotient = Integer(formula, range(top.highest // max(bottom.lowest, 1) + 1))
    remainder = Integer(formula, range(min(top.highest, max(bottom.highest - 1, 0)) + 1))
    defined = bottom.at_least(1)
    require_sum(formula, [(1, product(quotient, bottom)), (1, remainder), (-1, top)], 0, 0, defined)
    require_sum(formula, [(1, remainder), (-1, bottom)], None, -1, defined)
    if operator == "mod":
        return _signed(remainder, dividend.at_most(-1))
    return _signed(quotient, formula.differ(dividend.at_most(-1), divisor.at_most(-1)))


def power(base: Integer, exponent: Integer) -> Integer:
    bounds_of(Call("pow", _PAIR), [(each.lowest, each.highest) for each in (base, exponent)])
    if small := tabulated(Call("pow", _PAIR), (base, exponent)):
        return small
    formula = base.formula
    # A larger exponent passes the check above only on a base from -1 to 1, where its parity is enough.
    last = min(exponent.highest, 64)
    cases, running = [], constant(formula, 1)
    for count in range(last + 1):
        running = product(running, base) if count else running
        cases.append((exponent.equals(count), running))
    if (beyond := -exponent.between(0, last)) != FALSE:
        odd = -divided("mod", exponent, constant(formula, 2)).equals(0)
        minus = formula.all_of((base.equals(-1), odd))
        unit = formula.any_of((base.equals(1), base.equals(-1)))
        cases.append((beyond, total(formula, [(1, flag(formula, unit)), (-2, flag(formula, minus))])))
    return chosen(cases)
