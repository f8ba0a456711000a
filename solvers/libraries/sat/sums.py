"""Weighted sums: split into parts of three integers in the order encoding, or by adders where that is too large."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from .formula import FALSE, TRUE, Formula, negated
from .integers import MOST_LISTED, NARROW, Integer, constant, flag, reversed_order, union

Term: TypeAlias = tuple[int, Integer]
Ladder: TypeAlias = tuple[list[int], list[int]]
"""Ascending values, and for each a literal that says "at least this"."""

ADDER_SIZE = 24
ORDER_WORTH = 12
"""The order encoding propagates better, so it may be this many times as large as the adders."""
LARGEST = 2**60
MOST_EQUAL_BY_VALUE = 64


class Plan(NamedTuple):
    """Each step adds two parts, and is the next part. The terms are the first parts."""

    steps: list[tuple[int, int, list[int]]]
    left: list[int]
    """The parts that no step has used, smallest first."""
    size: int


def _tidied(terms: Iterable[Term]) -> tuple[list[Term], int]:
    """Distinct integers that are neither scaled nor fixed, and a constant."""
    weights: dict[Integer, int] = {}
    fixed = 0
    for weight, integer in terms:
        if integer.size == 1:
            fixed += weight * integer.lowest
        else:
            factor, base, shift = integer.unscaled()
            weights[base] = weights.get(base, 0) + weight * factor
            fixed += weight * shift
    return [(weight, integer) for integer, weight in weights.items() if weight], fixed


def _range(terms: Sequence[Term]) -> tuple[int, int]:
    low = sum([weight * (each.lowest if weight > 0 else each.highest) for weight, each in terms])
    return low, low + sum([abs(weight) * (each.highest - each.lowest) for weight, each in terms])


def _sums(one: Sequence[int], other: Sequence[int]) -> list[int]:
    if len(one) * len(other) < 200:
        return sorted({a + b for a in one for b in other})
    if one[-1] - one[0] < len(one) and other[-1] - other[0] < len(other):
        return list(range(one[0] + other[0], one[-1] + other[-1] + 1))
    sums: list[int] = np.unique(np.add.outer(one, other)).tolist()
    return sums


@lru_cache(maxsize=64)
def _plan(terms: tuple[tuple[int, ...], ...], low: int, high: int, keep: int, chain: bool, most: int) -> Plan | None:
    """Add the two smallest parts, or in a chain the next term, until `keep` are left. None if larger than `most`."""
    parts: list[Sequence[int]] = list(terms)
    least, greatest = sum(each[0] for each in terms), sum(each[-1] for each in terms)
    ends = [(each[0], each[-1]) for each in terms]
    waiting = sorted((0 if chain else len(each), number) for number, each in enumerate(terms))
    steps, size = [], 0
    while len(waiting) > keep:
        one, other = heapq.heappop(waiting)[1], heapq.heappop(waiting)[1]
        size += len(parts[one]) * len(parts[other])
        if size > most:
            return None
        bottom, top = ends[one][0] + ends[other][0], ends[one][1] + ends[other][1]
        # What the other terms leave room for. Under an upper limit alone, all sums that are sure to fit act alike.
        floor, cap = low - (greatest - top), high - (least - bottom)
        if low <= least and keep > 1:
            floor = high - (greatest - top)
        sums = _sums(parts[one], parts[other])
        values = [value for value in sums if floor < value < cap]
        if sums[0] <= floor:
            values.insert(0, floor)
        if sums[-1] >= cap and values[-1:] != [cap]:
            values.append(cap)
        size += len(values)
        steps.append((one, other, values))
        heapq.heappush(waiting, (-1 if chain else len(values), len(parts)))
        parts.append(values)
        ends.append((bottom, top))
    left = sorted([number for _, number in waiting], key=lambda number: len(parts[number]))
    size += math.prod(len(parts[number]) for number in left[:-1])
    return Plan(steps, left, size) if size <= most else None


def _planned(formula: Formula, terms: list[Term], low: int, high: int, keep: int) -> Plan | None:
    """None if adders are the better choice. Sorts the terms, so that equal weights meet first."""
    adders = ADDER_SIZE * sum(
        abs(weight).bit_count() * (1 if each.size == 2 else (each.highest - each.lowest).bit_length())
        for weight, each in terms
    )
    least, greatest = _range(terms)
    most = max(adders, min(ORDER_WORTH * adders, formula.allowance)) // (2 if low > least and high < greatest else 1)
    if sum(each.size for _, each in terms if not each.has_order) > most or any(
        each.size > MOST_LISTED or abs(weight) * max(-each.lowest, each.highest) * len(terms) > LARGEST
        for weight, each in terms
    ):
        return None
    if len(terms) <= 2 <= keep:
        return Plan([], list(range(len(terms))), 0) if min(each.size for _, each in terms) <= most else None
    terms.sort(key=lambda term: -abs(term[0]))
    values = tuple([tuple(_scaled_values(term)) for term in terms])
    tree = _plan(values, low, high, keep, False, most)
    if tree is not None and (tree.size <= adders or abs(terms[0][0]) == abs(terms[-1][0])):
        return tree
    return _plan(values, low, high, keep, True, most if tree is None else tree.size // 2) or tree


def _scaled_values(term: Term) -> list[int]:
    weight, integer = term
    if weight == 1:
        return list(integer.values)
    return [weight * value for value in (integer.values if weight > 0 else reversed(integer.values))]


def _negative(ladder: Ladder, shift: int = 0) -> Ladder:
    return [shift - value for value in reversed(ladder[0])], reversed_order(ladder[1])


def _follow(formula: Formula, terms: list[Term], plan: Plan, up: bool, down: bool, guard: int) -> list[Ladder]:
    """The parts that are left. If `up`, each is at least the sum of its terms; if `down`, at most."""
    formula.reserve(plan.size // 2)
    parts = [
        (_scaled_values(term), term[1].order() if term[0] > 0 else reversed_order(term[1].order())) for term in terms
    ]
    for one, other, values in plan.steps:
        order = [TRUE, *formula.literals(len(values) - 1)]
        formula.add_each(FALSE, negated(order[2:]), order[1:-1])
        parts.append((values, order))
        if up:
            formula.add_sum(parts[one], parts[other], parts[-1], FALSE, -guard)
        if down:
            formula.add_sum(_negative(parts[one]), _negative(parts[other]), _negative(parts[-1]), FALSE, -guard)
    return [parts[number] for number in plan.left]


def _weighted_bits(terms: Iterable[Term]) -> tuple[list[tuple[int, int]], int]:
    weighted, fixed = [], 0
    for weight, integer in terms:
        if integer.size == 2:
            offset = integer.lowest
            weighted.append((weight * (integer.highest - offset), integer.order()[1]))
        else:
            offset, bits = integer.bits()
            weighted += [(weight << place, bit) for place, bit in enumerate(bits)]
        fixed += weight * offset
    return weighted, fixed


def by_adders(formula: Formula, terms: Iterable[Term], low: int, high: int) -> Integer:
    """The sum, which is known to lie from `low` to `high`."""
    weighted, offset = _weighted_bits(terms)
    offset += sum(weight for weight, _ in weighted if weight < 0)
    bits = formula.binary_sum([(abs(weight), bit if weight > 0 else -bit) for weight, bit in weighted])
    return Integer(formula, range(low, high + 1), bits=(offset, bits))


def _compare_by_adders(formula: Formula, terms: list[Term], limit: int, equal: bool, guard: int) -> None:
    weighted, fixed = _weighted_bits(terms)
    weighted.append((fixed - limit, TRUE))
    left = formula.binary_sum([(weight, bit) for weight, bit in weighted if weight > 0])
    right = formula.binary_sum([(-weight, bit) for weight, bit in weighted if weight < 0])
    (formula.bits_equal if equal else formula.bits_at_most)(left, right, guard)


def _by_one_clause(formula: Formula, terms: list[Term], slack: int, guard: int) -> bool:
    """The sum is to be at most `slack` above its least. Do it if that means "not all" or "at most one"."""
    if any(each.size > 2 for _, each in terms):
        return False
    rises = [abs(weight) * (each.highest - each.lowest) for weight, each in terms]
    risen = [each.order()[1] if weight > 0 else -each.order()[1] for weight, each in terms]
    if sum(rises) - min(rises) <= slack:
        formula.add(-guard, *negated(risen))
    elif max(rises) <= slack < 2 * min(rises):
        formula.at_most_one(risen, guard)
    elif slack < min(rises):
        formula.add_each(-guard, negated(risen))
    else:
        return False
    return True


def require_sum(formula: Formula, given: Iterable[Term], low: int | None, high: int | None, guard: int = TRUE) -> None:
    """The sum lies from `low` to `high`. None is no limit."""
    terms, fixed = _tidied(given)
    least, greatest = _range(terms)
    low = least if low is None else max(least, low - fixed)
    high = greatest if high is None else min(greatest, high - fixed)
    if (divisor := math.gcd(*[weight for weight, _ in terms])) > 1:
        terms = [(weight // divisor, each) for weight, each in terms]
        least, greatest, low, high = least // divisor, greatest // divisor, -(-low // divisor), high // divisor
    if low > high or guard == FALSE:
        formula.add(-guard)
        return
    opposite = [(-weight, each) for weight, each in terms]
    if high < greatest and _by_one_clause(formula, terms, high - least, guard):
        high = greatest
    if low > least and _by_one_clause(formula, opposite, greatest - low, guard):
        low = least
    up, down = high < greatest, low > least
    if not up and not down:
        return
    if len(terms) == 1:
        only = terms[0][1].scaled(terms[0][0])
        formula.add_each(-guard, [only.equals(low)] if low == high else [only.at_least(low), only.at_most(high)])
    elif not up:
        require_sum(formula, opposite, None, -low, guard)
    elif plan := _planned(formula, terms, low, high, 3):
        *others, last = _follow(formula, terms, plan, up, down, guard)
        one, other = others if len(others) == 2 else (others[0], ([0], [TRUE]))
        formula.add_sum(one, other, _negative(last, high), -guard, FALSE)
        if down:
            rest = [value - low for value in last[0]], last[1]
            formula.add_sum(_negative(one), _negative(other), rest, -guard, FALSE)
    elif low == high or not down:
        _compare_by_adders(formula, terms, high, down, guard)
    else:
        offset, bits = by_adders(formula, terms, least, greatest).bits()
        formula.add_each(-guard, [formula.bits_reach(bits, low - offset), -formula.bits_reach(bits, high + 1 - offset)])


def total(formula: Formula, given: Iterable[Term], high: int | None = None) -> Integer:
    """The sum as an integer. If there is a `high`, the sum is required to be at most that."""
    terms, fixed = _tidied(given)
    least, greatest = _range(terms)
    cap = greatest if high is None else max(least, min(greatest, high - fixed))
    if len(terms) < 2:
        result = terms[0][1].scaled(terms[0][0]) if terms else constant(formula, 0)
    elif plan := _planned(formula, terms, least, cap, 1):
        [(values, order)] = _follow(formula, terms, plan, True, True, TRUE)
        result = Integer(formula, values, order)
    else:
        result = by_adders(formula, terms, least, greatest)
    if high is not None:
        formula.add(result.at_most(high - fixed))
    return result.scaled(1, fixed)


def require_equal(one: Integer, other: Integer, guard: int = TRUE) -> None:
    formula = one.formula
    if one.size > other.size:
        one, other = other, one
    if one.size == 1:
        formula.add(-guard, other.equals(one.lowest))
    elif other.size <= MOST_EQUAL_BY_VALUE or (other.size <= NARROW and (one.has_direct or other.has_direct)):
        formula.add_each(-guard, negated(one.direct()), other.each_equals(one.values))
        formula.add_each(-guard, negated(other.direct()), one.each_equals(other.values))
    else:
        require_sum(formula, [(1, one), (-1, other)], 0, 0, guard)


def require_different(one: Integer, other: Integer, guard: int = TRUE) -> None:
    formula = one.formula
    if one.size > other.size:
        one, other = other, one
    if one.highest < other.lowest or other.highest < one.lowest:
        return
    if one.size == 1:
        formula.add(-guard, -other.equals(one.lowest))
    elif one.size <= NARROW and (one.size <= 4 * MOST_EQUAL_BY_VALUE or one.size <= formula.allowance):
        formula.add_each(-guard, negated(one.direct()), negated(other.each_equals(one.values)))
    else:
        below, above = formula.literals(2)
        formula.add(-guard, below, above)
        require_sum(formula, [(1, one), (-1, other)], None, -1, below)
        require_sum(formula, [(1, one), (-1, other)], 1, None, above)


def same(one: Integer, other: Integer) -> int:
    if one.size == 1 or other.size == 1:
        return other.equals(one.lowest) if one.size == 1 else one.equals(other.lowest)
    if one.highest < other.lowest or other.highest < one.lowest:
        return FALSE
    if one.size == other.size == 2 and (one.lowest, one.highest) == (other.lowest, other.highest):
        return -one.formula.differ(one.order()[1], other.order()[1])
    literal = one.formula.fresh()
    require_equal(one, other, literal)
    require_different(one, other, -literal)
    return literal


def not_above(one: Integer, other: Integer) -> int:
    if one.size == 1 or other.size == 1:
        return other.at_least(one.lowest) if one.size == 1 else one.at_most(other.lowest)
    if one.highest <= other.lowest or other.highest < one.lowest:
        return TRUE if one.highest <= other.lowest else FALSE
    literal = one.formula.fresh()
    require_sum(one.formula, [(1, one), (-1, other)], None, 0, literal)
    require_sum(one.formula, [(1, one), (-1, other)], 1, None, -literal)
    return literal


def chosen(cases: Sequence[tuple[int, Integer]]) -> Integer:
    """The integer whose literal is true. Exactly one is."""
    formula = cases[0][1].formula
    cases = [case for case in cases if case[0] != FALSE] or cases
    if len(cases) == 1:
        return cases[0][1]
    if len(cases) == 2 and cases[0][1].size == cases[1][1].size == 1:
        return flag(formula, cases[0][0]).scaled(cases[0][1].lowest - cases[1][1].lowest, cases[1][1].lowest)
    result = Integer(formula, union([integer for _, integer in cases]))
    for literal, integer in cases:
        require_sum(formula, [(1, result), (-1, integer)], 0, 0, literal)
    return result
