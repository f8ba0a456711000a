"""The cost, rewritten by cores so that its terms' bounds add up to more (Gange et al., 2020).

A core says that some terms cannot all be at their cheap ends. A share of each one's weight moves to a new variable for
their sum, which starts above the sum of those ends. Every solution within the bound costs the same as before.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..core.engine import Engine
from ..globals.normal import Linear, SmallRelations
from ..interface import Literal
from ..lowering.cost import Cost
from ..lowering.network import Network
from ..problem.domain import Domain
from ..search.domains import bounds_of, copy_domains, impose

WIDEST_SUM = 2**14


class CoreSum(NamedTuple):
    """The sum of `sign * variable` is `start + unit * n`, for an n from 1 to `most`. Each 1 of it costs `weight`."""

    signs: dict[int, int]
    weight: int
    start: int
    unit: int
    most: int


class Reformulation:
    def __init__(self, engine: Engine, cost: Cost) -> None:
        self.engine = engine
        self.weights = dict(zip(cost.variables, cost.weights, strict=True))
        self.pending: list[CoreSum] = []
        """The sums that have no variable yet."""
        self._constant = cost.constant

    def bounds(self) -> dict[int, tuple[int, int]]:
        """Of each term's variable."""
        return dict(zip(self.weights, bounds_of(self.engine, list(self.weights)), strict=True))

    def least(self, bounds: Mapping[int, tuple[int, int]]) -> int:
        terms = sum([weight * bounds[variable][weight < 0] for variable, weight in self.weights.items()])
        return self._constant + terms + sum(each.weight * (each.start + each.unit) for each in self.pending)

    def harden(self, bounds: Mapping[int, tuple[int, int]], room: int) -> bool:
        """Remove the values that would raise the least cost by more than `room`. False if there are none."""
        kept = []
        for variable, weight in self.weights.items():
            low, high = bounds[variable]
            if (reach := room // abs(weight)) < high - low:
                ends = (low, low + reach) if weight > 0 else (high - reach, high)
                kept.append(Literal(variable, Domain.between(*ends)))
        return bool(kept) and impose(self.engine, kept)

    def relax(self, core: list[int], bounds: Mapping[int, tuple[int, int]], room: int | None) -> bool:
        """`room` is how far the cost may rise above its least. False if the sum would be too wide a variable."""
        signs = {variable: 1 if self.weights[variable] > 0 else -1 for variable in core}
        weight = min(abs(self.weights[variable]) for variable in core)
        unit = math.gcd(*[_spacing(self.engine.network.domains[variable]) for variable in core])
        span = sum(bounds[variable][1] - bounds[variable][0] for variable in core)
        most = max(1, (span if room is None else min(span, room // weight)) // unit)
        if most > WIDEST_SUM:
            return False
        start = sum(sign * bounds[variable][sign < 0] for variable, sign in signs.items())
        self.pending.append(CoreSum(signs, weight, start, unit, most))
        for variable, sign in signs.items():
            self.weights[variable] -= sign * weight
            if not self.weights[variable]:
                del self.weights[variable]
        return True

    def extended(self) -> Reformulation:
        """On a new engine, whose network has a variable for each pending sum."""
        network = self.engine.network
        domains, constraints = list(network.domains), list(network.constraints)
        terms, constant = [(weight, variable) for variable, weight in self.weights.items()], self._constant
        relations = SmallRelations(domains)
        for signs, weight, start, unit, most in self.pending:
            definition = Linear((*signs, len(domains)), (*signs.values(), -unit), start, start)
            definition.attach(definition.variables, relations)
            constraints.append(definition)
            terms.append((weight * unit, len(domains)))
            constant += weight * start
            domains.append(Domain.between(1, most))
        cost = Cost(terms, constant, domains)
        engine = Engine(Network(domains, constraints, cost=cost), self.engine.budget)
        engine.adviser = self.engine.adviser
        copy_domains(self.engine, engine)
        return Reformulation(engine, cost)


def _spacing(domain: Domain) -> int:
    """What divides the difference of any two of its values."""
    if domain.size > len(domain.intervals):
        return 1
    return math.gcd(*[low - domain.lowest for low, _ in domain.intervals])
