"""The interpreted half of `clusters(auto)`: asking the adviser, and minimising the root's costly clusters.

At the root, the back ends of `minimal` search over the variables of a snapshot, as in the model's training. In search,
PerFB and AllSolFB run on the dual problem. A cluster's ranking is kept until its live tuples have fallen about
fourfold, since its features cost 0.1 to 0.3 s.
"""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ...core.budget import Budget, Stopped
from ...core.engine import Engine
from ...core.snapshot import snapshot
from ...lowering.network import Network
from ...search.minimal import all_solutions, per_tuple
from ...search.minimiser import Minimiser
from ...search.options import SearchOptions
from .join_tree import Semijoins

if TYPE_CHECKING:
    from .advised import AdvisedCluster

Tables: TypeAlias = tuple[int, ...]

BACK_ENDS = {"pertuple": per_tuple, "allsol": all_solutions}
STEPS_A_SECOND = 2 * 10**8
"""Nominal. It only turns a prediction into steps, so that no decision depends on the clock."""
STEPS_A_POLL = 100_000
DOUBT = 8
"""A prediction may be wrong by this factor before anything is concluded from it."""
ROOT_LIMITS = 8
"""All the root's clusters together get this many times one cluster's limit."""


class _Counted(Budget):
    """The outer budget, and a number of polls. Compiled code polls after a fixed number of steps."""

    def __init__(self, outer: Budget) -> None:
        super().__init__()
        self._outer = outer
        self.steps = 0
        self.allowed: int | None = None

    def spent(self) -> str | None:
        if self.allowed is None:
            return self._outer.spent()
        self.steps += STEPS_A_POLL
        return self._outer.spent() or ("turn" if self.steps > self.allowed else None)

    def reserve(self, size: int) -> None:
        self._outer.reserve(size)


class Advice:
    def __init__(self, engine: Engine, limit: int, skips: bool) -> None:
        self.engine = engine
        self.skips = skips
        self.semijoins = Semijoins(engine)
        self._limit = limit
        self.start()

    def start(self) -> None:
        self._steps_left = ROOT_LIMITS * self._limit
        self._waiting: dict[Tables, tuple[int, AdvisedCluster]] = {}
        self._due: dict[Tables, int] = {}
        """The most live tuples at which a cluster is worth another try."""
        self._asked: dict[Tables, tuple[int, list[tuple[str, float]]]] = {}

    def choose(self, tables: Tables, limit: int) -> str | None:
        """The algorithm to try first, or None if it is predicted to need far more than `limit` steps."""
        if self.engine.adviser is None:
            return "pertuple"
        name, steps = self._ranking(snapshot(self.engine, tables)[0])[0]
        return name if steps <= DOUBT * limit else None

    def put_off(self, tables: Tables, cluster: AdvisedCluster) -> None:
        self._waiting[tables] = self._live_tuples(tables), cluster

    def resume(self) -> bool:
        """Minimise waiting clusters, smallest first, until one loses a tuple. False if one has no solution."""
        for tables in sorted(self._waiting, key=lambda each: self._waiting[each][0]):
            _, cluster = self._waiting.pop(tables)
            tuples = self._live_tuples(tables)
            if self._steps_left <= 0 or tuples > self._due.get(tables, tuples):
                continue
            network = snapshot(self.engine, tables)[0]
            if tables not in self._asked or 4 * tuples <= self._asked[tables][0]:
                self._asked[tables] = tuples, self._ranking(network)
            ranking = self._asked[tables][1]
            if ranking[0][1] > DOUBT * self._limit:
                self._give_up(tables, cluster, tuples)
                continue
            budget = _Counted(self.engine.budget)
            copy = Engine(network, budget)
            satisfiable = self._take_turns(copy, budget, ranking)
            self._steps_left -= budget.steps
            if satisfiable is False or not self._delete_as_in(copy, tables):
                return False
            left = self._live_tuples(tables)
            if satisfiable:
                self._due[tables] = left - 1
            else:
                self._give_up(tables, cluster, left)
            if left < tuples:
                break
        return True

    def _give_up(self, tables: Tables, cluster: AdvisedCluster, tuples: int) -> None:
        self._due[tables] = tuples // 4
        cluster.skipped = self.skips

    def _live_tuples(self, tables: Tables) -> int:
        return sum(len(self.engine.live_rows(number)) for number in tables)

    def _ranking(self, network: Network) -> list[tuple[str, float]]:
        """Both back ends, best first, each with its predicted steps, or 0 without a prediction."""
        advised = self.engine.adviser("minimal", network) if self.engine.adviser else None
        steps = {name: seconds * STEPS_A_SECOND for name, seconds in advised or () if name in BACK_ENDS}
        return [*steps.items(), *((name, 0.0) for name in BACK_ENDS if name not in steps)]

    def _take_turns(self, copy: Engine, budget: _Counted, ranking: list[tuple[str, float]]) -> bool | None:
        """Whether the copy has a solution, or None at the limit. Back ends on one engine share their marks."""
        limit = min(self._limit, self._steps_left)
        turn = int(min(limit / 2, max(limit / 8, DOUBT * ranking[0][1])))
        minimisers: dict[str, Minimiser] = {}
        names = cycle([name for name, _ in ranking])
        while budget.steps < limit:
            name = next(names)
            if name not in minimisers:
                minimisers[name] = BACK_ENDS[name](copy, SearchOptions())
            budget.allowed = min(limit, budget.steps + turn)
            try:
                return minimisers[name].run()
            except Stopped as stop:
                if stop.reason != "turn":
                    raise
            finally:
                budget.allowed = None
        return None

    def _delete_as_in(self, copy: Engine, tables: Tables) -> bool:
        """A copy's rows are in the order of the live rows here. False if a table is left empty."""
        for place, number in enumerate(tables):
            self.engine.budget.check()
            doomed = np.delete(self.engine.live_rows(number), copy.live_rows(place))
            if not all(self.engine.delete(number, row) for row in doomed.tolist()):
                return False
        return True
