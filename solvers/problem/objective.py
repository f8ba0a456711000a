"""What is to be minimised or maximised, as it was stated. It can value an assignment in plain Python."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from ..errors import InputError, suggestion
from .expression import Expression, Variable, substitute, variables_in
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

    @property
    def scope(self) -> tuple[int, ...]:
        """The variables that it depends on."""
        numbers = [number for term in (*self.items, *self.coefficients) for number in variables_in(term)]
        return tuple(dict.fromkeys([*numbers, *(number for table in self.tables for number in table.scope)]))

    def renumbered(self, variables: Mapping[int, Variable]) -> Objective:
        return replace(
            self,
            items=tuple([substitute(item, variables) for item in self.items]),
            coefficients=tuple([substitute(each, variables) for each in self.coefficients]),
            tables=tuple(
                [each._replace(scope=tuple([variables[n].number for n in each.scope])) for each in self.tables]
            ),
        )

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
