"""The network of one run, built when an arm first needs it, and the engines on it with their root deletions."""

from __future__ import annotations

import copy
import threading
import time
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from portfolio.solvers import (
    Budget,
    Domain,
    Engine,
    Membership,
    Network,
    Problem,
    Refuted,
    Tabulated,
    UnsupportedError,
    normalise,
)

SET_UP_SECONDS_PER_CONSTRAINT = 2e-5
SET_UP_SECONDS_PER_CELL = 2e-9
MOST_VALUES_TO_SHARE = 2**16
"""A larger domain would cost more to copy between arms than it tells them."""


class Engines:
    """Arms that take turns have one engine, so they share its deletions, weights and marks as they are.

    Arms that run at once have `separate` ones, and pass their root deletions through here.
    """

    def __init__(
        self,
        problem: Problem,
        assumed: dict[int, Domain],
        budget: Budget,
        make: Callable[[Network, Budget, int], Engine],
        separate: bool = False,
        network: Network | None = None,
    ) -> None:
        """`network` is the problem's, if it has been built already."""
        self.budget = budget
        self.separate = separate
        self.made: list[Engine] = []
        self.seconds = 0.0
        """What the network and the first engine took."""
        self._problem, self._assumed, self._make = problem, assumed, make
        self._network: Network | UnsupportedError | None = network
        self._building, self._sharing = threading.RLock(), threading.Lock()
        self._left: dict[int, NDArray[np.int32]] = {}
        """The value indexes of each variable that has lost some."""
        self._sizes: dict[Engine, NDArray[np.int64]] = {}

    @cached_property
    def stated(self) -> Problem:
        """For arms that need no network. The assumptions are constraints, since costs depend on the domains."""
        problem = copy.copy(self._problem)
        problem.constraints += tuple([Membership(*each) for each in self._assumed.items()])
        return problem

    def broken_assumptions(self, codes: list[int]) -> list[str]:
        broken = [self._problem.names[each] for each, domain in self._assumed.items() if codes[each] not in domain]
        return [f"the assumption on {name} is violated" for name in broken]

    def network(self, budget: Budget) -> Network:
        with self._building:
            if self._network is None:
                started = time.perf_counter()
                try:
                    self._network = normalise(self._problem, budget, self._assumed)
                except UnsupportedError as refusal:
                    self._network = refusal
                finally:
                    self.seconds += time.perf_counter() - started
            if isinstance(self._network, UnsupportedError):
                raise self._network
            return self._network

    def engine(self, budget: Budget) -> Engine:
        with self._building:
            if self.separate or not self.made:
                network, started = self.network(budget), time.perf_counter()
                self.made.append(self._make(network, budget, len(self.made)))
                self.seconds += time.perf_counter() - started if len(self.made) == 1 else 0
            return self.made[-1]

    @cached_property
    def set_up_seconds(self) -> float:
        """About what a further algorithm may cost before its first node."""
        constraints = self.made[0].network.constraints
        cells = sum(each.relation.count * len(each.scope) for each in constraints if isinstance(each, Tabulated))
        return SET_UP_SECONDS_PER_CONSTRAINT * len(constraints) + SET_UP_SECONDS_PER_CELL * min(cells, 10**9)

    def publish(self, engine: Engine) -> None:
        """The engine is at its root."""
        with self._sharing:
            sizes = engine.sizes()
            before = self._sizes[engine] if engine in self._sizes else [each.size for each in engine.network.domains]
            self._sizes[engine] = sizes
            for variable in np.flatnonzero((sizes < before) & (sizes <= MOST_VALUES_TO_SHARE)).tolist():
                own, known = engine.domain(variable), self._left.get(variable)
                self._left[variable] = own if known is None else np.intersect1d(own, known, assume_unique=True)

    def adopt(self, engine: Engine) -> None:
        """Raises Refuted if the others' deletions leave no value."""
        with self._sharing:
            left = list(self._left.items())
        sizes = engine.sizes().tolist()
        for variable, values in left:
            if len(values) < sizes[variable] <= MOST_VALUES_TO_SHARE:
                gone = np.setdiff1d(engine.domain(variable), values, assume_unique=True)
                if not all(engine.remove(variable, value) for value in gone.tolist()):
                    raise Refuted

    def domains(self) -> list[Domain] | None:
        """What is left of the problem's own variables. None if no engine has deleted anything."""
        if self.made and not self.separate:
            self.publish(self.made[0])
        with self._sharing:
            left = [
                (variable, values) for variable, values in self._left.items() if variable < len(self._problem.names)
            ]
        if not left:
            return None
        domains = list(self._problem.domains)
        for variable, values in left:
            domains[variable] = Domain.of(self.made[0].network.domains[variable].values_at(values))
        return domains
