"""What `count` does by default: `components`, in turns with `btd` unless the problem is mostly clauses.

Where nothing comes apart or recurs, `btd` is up to thirty times as quick, for its restarts and its cheap nodes. It
cannot be stopped and resumed, so the other's turns are taken while it polls its budget.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from ..catalogue.registry import build_solver
from ..core.budget import SECONDS_PER_TICK, Budget
from ..core.engine import Engine
from ..interface import Assignment, Solver
from ..lowering.network import Network, NormalConstraint, Tabulated
from ..search.options import SearchOptions

if TYPE_CHECKING:
    from .counter import Counter

TURN_SECONDS = 0.02
SET_UP_SECONDS_PER_CELL = 5e-9
MOST_OTHERS = 0.1
"""The share of the constraints that may be no clauses, for `components` to run alone."""
HITS_THAT_PAY = 0.05
"""Of the cache, for each node."""
WIDE = 4096
MANY_FREE = 1000
MANY_CONSTRAINTS = 20_000
SHORT_RULE_CELLS = 64
LEAD = 6
"""The favourite's turns are this many times as long."""


class _Overtaken(Exception):
    pass


class _Host(Budget):
    """Ends with its trunk. After `wait` seconds of counted work it calls `interlude`, which returns the next wait.

    The clock decides only if the work takes several times too long, as on wide domains. `interlude` hears by how much.
    """

    def __init__(self, trunk: Budget, wait: float, interlude: Callable[[float], float]) -> None:
        super().__init__()
        self.deadline, self.memory = trunk.deadline, trunk.memory
        self._trunk, self._wait, self._interlude = trunk, wait, interlude
        self._worked, self._started = 0.0, math.inf

    def used_bytes(self) -> int:
        return self._trunk.used_bytes()

    def spent(self) -> str | None:
        return self._trunk.reason or super().spent()

    def tick(self) -> None:
        super().tick()
        self._worked, self._started = self._worked + SECONDS_PER_TICK, min(self._started, now := time.thread_time())
        overrun = (now - self._started) / (4 * self._wait)
        if self._worked >= self._wait or overrun >= 1:
            self._wait = self._interlude(max(overrun, 1))
            self._worked, self._started = 0.0, time.thread_time()


def _is_clausal(constraint: NormalConstraint, network: Network) -> bool:
    """A clause, one that a fixed variable has satisfied, or a short rule on two-valued variables."""
    if any(network.domains[variable].size > 2 for variable in constraint.scope):
        return False
    if isinstance(constraint, Tabulated):
        relation = constraint.relation
        return relation.space - relation.count <= 1 or relation.space <= SHORT_RULE_CELLS
    return constraint.nogood is not None


def _is_mostly_clauses(network: Network) -> bool:
    sample = network.constraints[:: 1 + len(network.constraints) // 1000]
    return sum(not _is_clausal(each, network) for each in sample) <= MOST_OTHERS * len(sample)


def _is_roomy(network: Network) -> bool:
    """Then `btd` is slow to start, or to take a single step."""
    free = len(network.domains) - len(set().union(*network.scopes))
    is_wide = any(domain.size > WIDE for domain in network.domains)
    return is_wide or free > MANY_FREE or len(network.constraints) > MANY_CONSTRAINTS


class CountingTurns(Solver):
    """For `count`. `handed_to` is the algorithm that finished, or else `btd` if it has begun."""

    def __init__(self, network: Network, budget: Budget, search: SearchOptions, seed: int = 0) -> None:
        self._network, self._budget, self._search, self._seed = network, budget, search, seed
        self._tree: Solver | None = None
        self._counter: Counter | None = None
        self.handed_to = "components"

    @property
    def took_turns(self) -> bool:
        return bool(self._tree and self._counter)

    @property
    def nodes(self) -> int:
        return sum(each.nodes for each in (self._tree, self._counter) if each)

    @property
    def counted(self) -> int:
        return max([each.counted for each in (self._tree, self._counter) if each], default=0)

    def statistics(self) -> dict[str, float]:
        worker = self._tree if self.handed_to == "btd" else self._counter
        return worker.statistics() if worker else {}

    def solutions(self) -> Iterator[Assignment]:
        return build_solver("btd", Engine(self._network, self._budget, self._seed), self._search).solutions()

    def count(self) -> int:
        if self._search != SearchOptions() or not _is_mostly_clauses(self._network):
            tables = [each for each in self._network.constraints if isinstance(each, Tabulated)]
            cells = sum(min(each.relation.count, 2**16) * len(each.scope) for each in tables)
            wait = 2 * TURN_SECONDS + SET_UP_SECONDS_PER_CELL * cells
            with suppress(_Overtaken):
                if _is_roomy(self._network):
                    wait = self._interlude(LEAD)
                host, self.handed_to = _Host(self._budget, wait, self._interlude), "btd"
                self._tree = build_solver("btd", Engine(self._network, host, self._seed), self._search)
                return self._tree.count()
            self.handed_to = "components"
        return self._prepared().count()

    def _prepared(self) -> Counter:
        if self._counter is None:
            from .counter import Counter, CounterOptions
            from .formula import Formula

            self._counter = Counter(Formula(self._network, self._budget), None, CounterOptions())
        return self._counter

    def _interlude(self, stretch: float) -> float:
        """`components` is the favourite while its branches mostly succeed, and recur or hold many solutions each."""
        counter = self._prepared()
        pays = counter.cache.hits >= HITS_THAT_PAY * counter.nodes or counter.counted > 4 * counter.nodes
        leads = pays and counter.nodes > 2 * counter.search.failures
        with self._budget.slice(stretch * TURN_SECONDS * (LEAD if leads else 1)):
            counter.count()
            raise _Overtaken
        return TURN_SECONDS * (1 if leads else LEAD)
