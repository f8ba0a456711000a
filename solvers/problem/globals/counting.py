"""Constraints that add up or count."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from ...errors import InputError
from ..terms import distinct, numbers_of
from .base import Condition, Global, Terms, evaluate_all


@dataclass(eq=False)
class Sum(Global):
    """The sum of `coefficients[i] * items[i]` meets the condition."""

    kind = "sum"
    items: Terms
    coefficients: Terms
    condition: Condition

    @classmethod
    def of_plain_terms(cls, items: Terms, coefficients: tuple[int, ...], condition: Condition) -> Sum:
        """Several times quicker than the constructor, where all that varies is items that are variables."""
        made = cls.__new__(cls)
        made.items, made.coefficients, made.condition = items, coefficients, condition
        made.calls, made.scope = [], distinct(numbers_of(items))
        return made

    def validate(self) -> None:
        self.require_same_length(items=self.items, coefficients=self.coefficients)

    def numeric_terms(self) -> Terms:
        return (*self.items, *self.coefficients)

    def judge(self, values: Sequence[int]) -> bool:
        total = sum(map(mul, evaluate_all(self.items, values), evaluate_all(self.coefficients, values)))
        return self.condition.accepts(total, values)


@dataclass(eq=False)
class Count(Global):
    """The number of items that take one of `values` meets the condition."""

    kind = "count"
    items: Terms
    values: Terms
    condition: Condition

    def judge(self, values: Sequence[int]) -> bool:
        counted = set(evaluate_all(self.values, values))
        return self.condition.accepts(sum(value in counted for value in evaluate_all(self.items, values)), values)


@dataclass(eq=False)
class NValues(Global):
    """The number of distinct values, without the excepted ones, meets the condition."""

    kind = "nValues"
    items: Terms
    condition: Condition
    excepted: tuple[int, ...] = ()

    def judge(self, values: Sequence[int]) -> bool:
        return self.condition.accepts(len(set(evaluate_all(self.items, values)).difference(self.excepted)), values)


@dataclass(eq=False)
class Cardinality(Global):
    """How often `values[i]` occurs meets `occurs[i]`, which is `eq`, or `in` one range. If closed, no other occurs."""

    kind = "cardinality"
    items: Terms
    values: Terms
    occurs: tuple[Condition, ...]
    closed: bool = False

    def validate(self) -> None:
        self.require_same_length(values=self.values, occurrences=self.occurs)
        for each in self.occurs:
            if each.operator != "eq" and (each.operator != "in" or len(getattr(each.operand, "intervals", ())) != 1):
                raise InputError("a number of occurrences must be a value, a variable or one range")

    def judge(self, values: Sequence[int]) -> bool:
        counts = Counter(evaluate_all(self.items, values))
        counted = evaluate_all(self.values, values)
        if self.closed and not set(counts) <= set(counted):
            return False
        return all(occurs.accepts(counts[value], values) for value, occurs in zip(counted, self.occurs, strict=True))
