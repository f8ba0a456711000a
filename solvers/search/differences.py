"""Cycles such as x < y < x. Propagation refutes one in as many steps as the domains are wide."""

from __future__ import annotations

from collections.abc import Iterator

from ..core.budget import Budget
from ..globals.normal import Linear
from ..lowering.network import Network

MOST_STEPS = 10**6


def _differences(network: Network) -> Iterator[tuple[int, int, int]]:
    """Triples x, y and c, for which y - x <= c."""
    for each in network.constraints:
        if isinstance(each, Linear) and not each.differs and len(each.variables) == 2 and not sum(each.coefficients):
            (weight, higher), (_, lower) = sorted(zip(each.coefficients, each.variables, strict=True), reverse=True)
            if weight:
                yield lower, higher, each.highest // weight
                yield higher, lower, -each.lowest // weight


def _has_cycle(parents: dict[int, int]) -> bool:
    walks: dict[int, int] = {}
    for start in parents:
        variable = start
        while variable in parents and variable not in walks:
            walks[variable] = start
            variable = parents[variable]
        if walks.get(variable) == start:
            return True
    return False


def has_negative_cycle(network: Network, budget: Budget) -> bool:
    """By Bellman and Ford: any cycle among the last improvements is negative. False also if it gives up."""
    edges = list(_differences(network))
    distances = [0] * len(network.domains)
    parents: dict[int, int] = {}
    for _ in range(MOST_STEPS // (len(edges) + 1) + 1):
        budget.check()
        improved = False
        for source, target, length in edges:
            if distances[source] + length < distances[target]:
                distances[target], parents[target], improved = distances[source] + length, source, True
        if not improved or _has_cycle(parents):
            return improved
    return False
