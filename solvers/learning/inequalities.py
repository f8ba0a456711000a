"""The constraints that a learning search keeps as linear inequalities, which explain themselves by bounds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..lowering.network import Network


class Inequality(NamedTuple):
    """A weighted sum of distinct variables is at most the limit."""

    variables: Sequence[int]
    weights: Sequence[int]
    limit: int
    condition: tuple[int, bool] | None = None
    """It applies only if this Boolean of the search's own has this value."""


class Inequalities:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.found: list[Inequality] = []
        self.booleans = 0
        if cost := network.cost:
            unbounded = Inequality(cost.variables, cost.weights, cost.limit(None))
            self.found += [unbounded, unbounded._replace(condition=(self._boolean(), True))]

    def _boolean(self) -> int:
        self.booleans += 1
        return len(self._network.domains) + self.booleans - 1
