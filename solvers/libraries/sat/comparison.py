"""Clauses for the constraints that compare the items of lists.

allDifferent has at most one taker for each value, and at least one in a permutation. `lex` and `precedence` are chains
of clauses.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise

from ...problem import globals as stated
from ...problem.domain import Domain
from .formula import FALSE, TRUE, negated
from .integers import NARROW, Integer
from .predicates import Encoder
from .sums import require_different, require_equal, require_sum, same

PAIR_SIZE = 150
"""About what it takes to keep two wide integers apart."""


def takers(integers: Sequence[Integer]) -> dict[int, list[int]]:
    """For each value, the literals that say that one of the integers takes it."""
    if integers:
        integers[0].formula.reserve(2 * sum(each.size for each in integers))
    found = defaultdict(list)
    for integer in integers:
        for literal, value in zip(integer.direct(), integer.values, strict=True):
            found[value].append(literal)
    return found


def suit_values(integers: Sequence[Integer]) -> bool:
    """Whether to look at each value, and not at each pair of integers."""
    return sum(each.size for each in integers) <= len(integers) * max(NARROW // 4, PAIR_SIZE * len(integers) // 8)


def require_distinct(encoder: Encoder, integers: Sequence[Integer], excepted: Sequence[int] = ()) -> None:
    formula = encoder.formula
    if not suit_values(integers):
        formula.reserve(PAIR_SIZE * len(integers) * (len(integers) - 1) // 2)
        formula.allowance //= len(integers) ** 2
        free = Domain.of(excepted)
        for one, other in combinations(integers, 2):
            require_different(one, other, -one.within(free))
        return
    found = takers(integers)
    for value, literals in found.items():
        if value not in excepted:
            formula.at_most_one(literals)
    spare = len(found) - len(integers)
    if not found.keys().isdisjoint(excepted):
        return
    if spare <= 0:
        for literals in found.values():
            formula.add(*(literals if spare == 0 else ()))
    elif spare <= 2 < len(integers):
        require_sum(formula, encoder.counted([-formula.any_of(each) for each in found.values()]), None, spare)


def all_different(encoder: Encoder, constraint: stated.AllDifferent) -> None:
    encoder.formula.allowance //= max(len(constraint.calls), 1)
    require_distinct(encoder, [encoder.by_value(item) for item in constraint.items], constraint.excepted)


def all_different_lists(encoder: Encoder, constraint: stated.AllDifferentLists) -> None:
    formula = encoder.formula
    lists = [encoder.integers(items) for items in constraint.lists]
    formula.reserve(len(lists) * sum(map(len, lists)))
    for place, row in enumerate(lists):
        free = [formula.all_of(map(Integer.equals, row, values)) for values in constraint.excepted]
        for other in lists[:place]:
            apart = formula.literals(len(row))
            formula.add(*free, *apart)
            for pair in zip(row, other, apart, strict=True):
                require_different(*pair)


def all_equal(encoder: Encoder, constraint: stated.AllEqual) -> None:
    integers = encoder.integers(constraint.items)
    if not constraint.excepted:
        for one, other in pairwise(integers):
            require_equal(one, other)
    elif integers:
        low, high = min(each.lowest for each in integers), max(each.highest for each in integers)
        common = Integer(encoder.formula, range(low, high + 1))
        for each in integers:
            require_equal(each, common, -each.within(Domain.of(constraint.excepted)))


def ordered(encoder: Encoder, constraint: stated.Ordered) -> None:
    lengths = constraint.lengths or [0] * len(constraint.items)
    for (one, other), length in zip(pairwise(constraint.items), lengths, strict=False):
        encoder.compare(encoder.terms([(1, one), (1, length), (-1, other)]), constraint.operator)


def lex(encoder: Encoder, constraint: stated.Lex) -> None:
    formula = encoder.formula
    lists = [encoder.integers(items) for items in constraint.lists]
    for smaller, larger in pairwise(lists if constraint.operator in ("lt", "le") else lists[::-1]):
        tied = TRUE
        for one, other in zip(smaller, larger, strict=True):
            require_sum(formula, [(1, one), (-1, other)], None, 0, tied)
            if one.size == other.size == 2 and (one.lowest, one.highest) == (other.lowest, other.highest):
                still = formula.fresh()
                formula.add_each(-tied, (-one.order()[1], other.order()[1]), (still, still))
            else:
                still = formula.all_of((tied, same(one, other)))
            tied = still
        if constraint.operator in ("lt", "gt"):
            formula.add(-tied)


def precedence(encoder: Encoder, constraint: stated.Precedence) -> None:
    formula = encoder.formula
    formula.reserve(2 * len(constraint.items) * len(constraint.values))
    seen = [FALSE] * len(constraint.values)
    for integer in encoder.integers(constraint.items):
        takes = integer.each_equals(constraint.values)
        formula.add_each(FALSE, negated(takes[1:]), seen)
        seen = [formula.any_of(pair) for pair in zip(seen, takes, strict=True)]
    if constraint.covered:
        formula.add_each(FALSE, seen)
