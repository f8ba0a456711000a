"""Constraints that compare the items of lists."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...errors import InputError
from .base import COMPARISONS, ORDERS, Global, Terms, evaluate_all, require_choice


@dataclass(eq=False)
class AllDifferent(Global):
    """No value occurs twice, but for the excepted ones."""

    kind = "allDifferent"
    items: Terms
    excepted: tuple[int, ...] = ()

    def judge(self, values: Sequence[int]) -> bool:
        taken = [value for value in evaluate_all(self.items, values) if value not in self.excepted]
        return len(set(taken)) == len(taken)


@dataclass(eq=False)
class AllDifferentLists(Global):
    """No two lists take the same row of values, but for the excepted rows."""

    kind = "allDifferent"
    lists: tuple[Terms, ...]
    excepted: tuple[tuple[int, ...], ...] = ()

    def validate(self) -> None:
        self.require_rectangle([*self.lists, *self.excepted])

    def judge(self, values: Sequence[int]) -> bool:
        rows = [tuple(evaluate_all(items, values)) for items in self.lists]
        taken = [row for row in rows if row not in self.excepted]
        return len(set(taken)) == len(taken)


@dataclass(eq=False)
class AllEqual(Global):
    """At most one value occurs, besides the excepted ones."""

    kind = "allEqual"
    items: Terms
    excepted: tuple[int, ...] = ()

    def judge(self, values: Sequence[int]) -> bool:
        return len(set(evaluate_all(self.items, values)).difference(self.excepted)) <= 1


@dataclass(eq=False)
class Ordered(Global):
    """`items[i] + lengths[i] <operator> items[i + 1]`. No lengths means zeros."""

    kind = "ordered"
    items: Terms
    operator: str
    lengths: Terms = ()

    def validate(self) -> None:
        require_choice("operator", self.operator, ORDERS)
        if self.lengths and len(self.lengths) != len(self.items) - 1:
            raise InputError(f"ordered has {len(self.items)} items and {len(self.lengths)} lengths, not one fewer")

    def numeric_terms(self) -> Terms:
        return (*self.items, *self.lengths) if self.lengths else ()

    def judge(self, values: Sequence[int]) -> bool:
        gaps = evaluate_all(self.lengths, values) or [0] * len(self.items)
        neighbours = pairwise(evaluate_all(self.items, values))
        return all(COMPARISONS[self.operator](a + gap, b) for (a, b), gap in zip(neighbours, gaps, strict=False))


@dataclass(eq=False)
class Lex(Global):
    """Each list stands in the given lexicographic order to the next."""

    kind = "lex"
    lists: tuple[Terms, ...]
    operator: str

    def validate(self) -> None:
        require_choice("operator", self.operator, ORDERS)
        self.require_rectangle(self.lists)

    def judge(self, values: Sequence[int]) -> bool:
        rows = [evaluate_all(items, values) for items in self.lists]
        return all(COMPARISONS[self.operator](a, b) for a, b in pairwise(rows))


@dataclass(eq=False)
class Precedence(Global):
    """Each of `values` occurs only after the one before it has. If covered, they all occur."""

    kind = "precedence"
    items: Terms
    values: tuple[int, ...]
    covered: bool = False

    def validate(self) -> None:
        if len(set(self.values)) < len(self.values):
            raise InputError("precedence lists a value twice")

    def judge(self, values: Sequence[int]) -> bool:
        listed = set(self.values)
        seen = tuple(value for value in dict.fromkeys(evaluate_all(self.items, values)) if value in listed)
        return seen == tuple(self.values if self.covered else self.values[: len(seen)])
