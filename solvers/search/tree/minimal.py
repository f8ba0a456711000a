"""The minimal network from a tree decomposition.

Upward, each subtree says whether it has a solution under an assignment of its separator. Downward, the assignments
that occur in a whole solution are passed on, once each, and every solution of a cluster under them marks its values
and tuples. Only these messages are stored, never a cluster's join.
"""

from __future__ import annotations

from typing import Any

from ...catalogue.registry import build_propagator
from ...catalogue.spec import Spec
from ...core.engine import Engine
from ...structure import TooLarge
from ..minimiser import Minimiser
from ..options import SearchOptions
from .clusters import DECOMPOSITION_WORK
from .marks import Marks
from .walk import TreeOptions, Walk, settle, tree_for

DEFAULT_WORK = 10**8
WORK_PER_FAILURE = 500


class Messages:
    """One attempt. After a stop, or after giving up, another `run` goes on with what it has learned."""

    def __init__(self, engine: Engine, search: SearchOptions, options: TreeOptions) -> None:
        self._engine = engine
        self._search = search.validated()
        self._options = options
        self._propagator = build_propagator(options.algorithm, engine)
        self._marks: Marks | None = None
        self._unmarked: list[int] | None = None
        self.walk: Walk | None = None

    def run(self, max_work: int) -> bool | None:
        """As `Minimiser.run`, but None if `max_work` more nodes, revisions and look-ups do not suffice."""
        if self.walk is None:
            if not settle(self._propagator):
                return False
            try:
                tree = tree_for(self._propagator, self._options, True, min(10 * max_work, DECOMPOSITION_WORK))
            except TooLarge:
                return None
            self.walk = Walk(self._propagator, tree, self._search, self._options)
        subtrees = self.walk.subtrees
        limit = subtrees.work + max_work
        if self._unmarked is None:
            if not (satisfiable := self.walk.rooted.is_satisfiable(max_work // WORK_PER_FAILURE + 1)):
                return satisfiable
            self._unmarked = list(self.walk.tree.links[0])
        self._marks = self._marks or Marks(self._engine, self._tables_by_cluster(self.walk))
        while self._unmarked:
            if not subtrees.mark(self._unmarked[-1], self._marks, limit - subtrees.work):
                return None
            self._unmarked.pop()
        self._marks.delete_the_rest()
        return True

    def _tables_by_cluster(self, walk: Walk) -> list[list[int]]:
        """Each table goes to the highest cluster that holds it. One with no unfixed variable needs no marks."""
        waiting = set(self._engine.network.tables())
        tables: list[list[int]] = [[] for _ in walk.tree.variables]
        for cluster in walk.tree.from_the_top():
            tables[cluster] = [number for number in walk.tree.constraints[cluster] if number in waiting]
            waiting.difference_update(tables[cluster])
        return tables


class TreeMinimiser(Minimiser):
    def __init__(self, engine: Engine, search: SearchOptions, options: TreeOptions, work: int) -> None:
        self._engine = engine
        self._search = search
        self._under = options.algorithm
        self._messages = Messages(engine, search, options)
        self._work = work
        self._fallback: Minimiser | None = None

    @property
    def nodes(self) -> int:
        return sum(part.nodes for part in (self._messages.walk, self._fallback) if part)

    def run(self) -> bool:
        if self._fallback is None:
            before = self._engine.calls
            try:
                outcome = self._messages.run(self._work)
            finally:
                self._work = max(self._work - (self._engine.calls - before), 0)
            if outcome is not None:
                return outcome
            from ..minimal import per_tuple

            self._fallback = per_tuple(self._engine, self._search, under=self._under)
        return self._fallback.run()

    def statistics(self) -> dict[str, float]:
        parts = [part.statistics() for part in (self._fallback, self._messages.walk) if part]
        return {"gave_up": int(self._fallback is not None)} | {key: part[key] for part in parts for key in part}


def try_messages(engine: Engine, search: SearchOptions, max_work: int, under: str | Spec = "ct") -> bool | None:
    """Minimise the network, or say False if it has no solution, or give up with None, having lost no solution."""
    return Messages(engine, search, TreeOptions(under)).run(max_work)


def minimiser(engine: Engine, search: SearchOptions, work: int, **options: Any) -> Minimiser:
    return TreeMinimiser(engine, search, TreeOptions(**options), work)
