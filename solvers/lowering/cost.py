"""The objective in normal form. It is no variable, since its range may be far too wide for a bit set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import mul
from typing import TYPE_CHECKING

from ..problem.domain import Domain
from .network import NormalConstraint

if TYPE_CHECKING:
    from ..core.engine import Engine
    from ..core.filters import Filter


class Cost:
    """`constant` plus a weighted sum of distinct, unfixed variables. The term with the widest range comes first."""

    def __init__(self, terms: Iterable[tuple[int, int]], constant: int, domains: Sequence[Domain]) -> None:
        """Each term is a weight and a variable."""
        merged: Counter[int] = Counter()
        for weight, variable in terms:
            if domains[variable].size > 1:
                merged[variable] += weight
            else:
                constant += weight * domains[variable].lowest
        ends = {
            variable: sorted((weight * domains[variable].lowest, weight * domains[variable].highest))
            for variable, weight in merged.items()
            if weight
        }
        self.variables = tuple(sorted(ends, key=lambda variable: ends[variable][0] - ends[variable][1]))
        self.weights = tuple([merged[variable] for variable in self.variables])
        self.constant = constant
        self.lowest = constant + sum(low for low, _ in ends.values())
        self.highest = constant + sum(high for _, high in ends.values())

    def of(self, values: Sequence[int]) -> int:
        """From an integer for each of the network's variables."""
        total: int = sum(map(mul, self.weights, map(values.__getitem__, self.variables)))
        return self.constant + total

    def limit(self, bound: int | None) -> int:
        """The most that the sum may be if the cost is to stay below the bound. It fits 64 bits, whatever the bound."""
        most = self.highest if bound is None else min(max(bound, self.lowest) - 1, self.highest)
        return most - self.constant

    def values_below(self, bound: int, domains: Sequence[Domain]) -> Domain:
        """For a cost of one variable: a range that holds just its values that cost less than the bound."""
        (weight,), domain, limit = self.weights, domains[self.variables[0]], self.limit(bound)
        if weight > 0:
            return Domain.between(domain.lowest, limit // weight)
        return Domain.between(-(limit // -weight), domain.highest)


class CostBelow(NormalConstraint):
    """A fixed bound on a cost of several variables, for a solver that knows only constraints."""

    def __init__(self, cost: Cost, bound: int) -> None:
        self.scope = cost.variables
        self._cost = cost
        self._bound = bound

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from ..globals.linear_filter import SumWithin

        cost = self._cost
        return SumWithin(engine, number, cost.weights, cost.lowest - cost.constant, cost.limit(self._bound))
