"""What is to be minimised or maximised, as it was stated. It can value an assignment in plain Python."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from ..errors import InputError, suggestion
from .expression import Call, Expression, Variable, substitute, variables_in
from .terms import evaluate

ObjectiveValue: TypeAlias = int | tuple[int, ...]
"""A tuple for the kind `lex`."""

KINDS = {"sum": sum, "product": math.prod, "minimum": min, "maximum": max, "nValues": lambda terms: len(set(terms))}


class CostTable(NamedTuple):
    """A soft constraint: what each tuple of its variables' codes costs."""

    scope: tuple[int, ...]
    costs: Mapping[tuple[int, ...], int]
    default: int = 0

    def terms(self) -> list[tuple[int, Expression]]:
        """The same costs as a weighted sum of tests, one for each cost."""
        matches: dict[int, list[Expression]] = {}
        for row, cost in self.costs.items():
            tests = [Call("eq", (Variable(number), value)) for number, value in zip(self.scope, row, strict=True)]
            matches.setdefault(cost - self.default, []).append(_joined("and", tests) if tests else 1)
        terms = [(self.default, 1), *((cost, _joined("or", tests)) for cost, tests in matches.items())]
        return [(cost, test) for cost, test in terms if cost]


def _joined(operator: str, tests: Sequence[Expression]) -> Expression:
    return tests[0] if len(tests) == 1 else Call(operator, tuple(tests))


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
    limit: int | None = None
    """For a sum to minimise: an assignment that costs this much or more is no solution."""

    def __post_init__(self) -> None:
        if self.kind not in (kinds := (*KINDS, "lex")):
            raise InputError(f"there is no objective of the kind {self.kind!r}{suggestion(self.kind, kinds)}")
        if len(self.items) != len(self.coefficients):
            raise InputError(f"the objective has {len(self.items)} items but {len(self.coefficients)} coefficients")
        if self.kind != "sum" and (self.tables or not self.items):
            raise InputError(f"an objective of the kind {self.kind} needs at least one item, and takes no cost tables")
        if self.limit is not None and (self.kind != "sum" or self.maximise):
            raise InputError("only a sum to minimise can have a limit")

    @property
    def terms(self) -> tuple[Expression, ...]:
        """Each item times its coefficient."""
        pairs = zip(self.coefficients, self.items, strict=True)
        return tuple([item if factor == 1 else Call("mul", (factor, item)) for factor, item in pairs])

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
            value = self.value(values)
        except ZeroDivisionError:
            return ["the objective divides by zero"]
        if self.limit is not None and isinstance(value, int) and value >= self.limit:
            return [f"the total cost is {value}, which is not below the maximal cost {self.limit}"]
        return []
