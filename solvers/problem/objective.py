"""What is to be minimised or maximised, as it was stated. It can value an assignment in plain Python."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..errors import InputError, suggestion
from .expression import Expression
from .terms import evaluate

ObjectiveValue: TypeAlias = int | tuple[int, ...]
"""A tuple for the kind `lex`."""

KINDS = {"sum": sum, "product": math.prod, "minimum": min, "maximum": max, "nValues": lambda terms: len(set(terms))}


class CostTable(NamedTuple):
    """A soft constraint: what each tuple of its variables' codes costs."""

    scope: tuple[int, ...]
    costs: Mapping[tuple[int, ...], int]
    default: int = 0


@dataclass(frozen=True, eq=False)
class Objective:
    """A function of the terms `coefficients[i] * items[i]`. One variable or expression is a sum of one term.

    An assignment on which a term divides by zero is no solution.
    """

    items: tuple[Expression, ...]
    coefficients: tuple[Expression, ...]
    kind: str = "sum"
    maximise: bool = False
    tables: tuple[CostTable, ...] = ()
    """Further terms of a sum."""

    def __post_init__(self) -> None:
        if self.kind not in (kinds := (*KINDS, "lex")):
            raise InputError(f"there is no objective of the kind {self.kind!r}{suggestion(self.kind, kinds)}")
        if len(self.items) != len(self.coefficients):
            raise InputError(f"the objective has {len(self.items)} items but {len(self.coefficients)} coefficients")
        if self.kind != "sum" and (self.tables or not self.items):
            raise InputError(f"an objective of the kind {self.kind} needs at least one item, and takes no cost tables")

    def value(self, values: Sequence[int]) -> ObjectiveValue:
        pairs = zip(self.coefficients, self.items, strict=True)
        terms = [int(evaluate(coefficient, values)) * int(evaluate(item, values)) for coefficient, item in pairs]
        terms += [each.costs.get(tuple([values[n] for n in each.scope]), each.default) for each in self.tables]
        return tuple(terms) if self.kind == "lex" else int(KINDS[self.kind](terms))  # type: ignore[operator]

    def violations(self, values: Sequence[int]) -> list[str]:
        try:
            self.value(values)
        except ZeroDivisionError:
            return ["the objective divides by zero"]
        return []
