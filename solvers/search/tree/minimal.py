"""The minimal network from a tree decomposition.

Upward, each subtree says whether it has a solution under an assignment of its separator. Downward, the assignments
that occur in a whole solution are passed on, once each, and every solution of a cluster under them marks its values
and tuples. Only these messages are stored, never a cluster's join.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from ...catalogue.registry import build_propagator
from ...core.engine import Engine
from ...errors import UnsupportedError
from ...structure import TooLarge
from ..minimal import per_tuple
from ..minimiser import Minimiser
from ..options import SearchOptions
from .clusters import DECOMPOSITION_WORK
from .marking import Marker
from .walk import TreeOptions, Walk, settle, tree_for

LEAST_WORK = 2 * 10**6
WORK_PER_TUPLE = 100
WORK_PER_FAILURE = 500


class Messages:
    """One attempt, within `max_work` nodes, revisions and look-ups. After a stop, another `run` goes on."""

    def __init__(self, engine: Engine, search: SearchOptions, options: TreeOptions, max_work: int | None) -> None:
        if max_work is None:
            # PerTuple costs about a search for each tuple, so that is the scale on which an attempt is worth making.
            network = engine.network
            max_work = LEAST_WORK + WORK_PER_TUPLE * sum(network.relation(each).count for each in network.tables())
        self._engine = engine
        self._search = search.validated()
        self._options = options
        self._work_left = max_work
        self._propagator = build_propagator(options.algorithm, engine)
        self._marker: Marker | None = None
        self._satisfiable: bool | None = None
        self._parts_marked = 0
        self.walk: Walk | None = None

    def run(self) -> bool | None:
        """As `Minimiser.run`, but None when it gives up."""
        if self.walk is None:
            if not settle(self._propagator):
                return False
            try:
                tree = tree_for(self._propagator, self._options, True, min(10 * self._work_left, DECOMPOSITION_WORK))
            except TooLarge:
                return None
            self.walk = Walk(self._propagator, tree, self._search, self._options)
        subtrees = self.walk.subtrees
        limit = subtrees.work + self._work_left
        try:
            return self._pass_messages(self.walk, limit)
        finally:
            self._work_left = max(limit - subtrees.work, 0)

    def _pass_messages(self, walk: Walk, limit: int) -> bool | None:
        self._satisfiable = self._satisfiable or walk.is_satisfiable(self._work_left // WORK_PER_FAILURE + 1)
        if not self._satisfiable:
            return self._satisfiable
        self._marker = self._marker or Marker(self._engine, walk.tree)
        for link in walk.tree.links[0][self._parts_marked :]:
            if not walk.subtrees.mark(link, self._marker, limit - walk.subtrees.work):
                return None
            self._parts_marked += 1
        self._marker.delete_the_rest()
        return True


class TreeMinimiser(Minimiser):
    def __init__(
        self, engine: Engine, search: SearchOptions, options: TreeOptions, work: int | None, fallback: bool
    ) -> None:
        self._messages = Messages(engine, search, options, work)
        self._falls_back = fallback
        self._build_fallback = partial(per_tuple, engine, search, under=options.algorithm)
        self._fallback: Minimiser | None = None

    @property
    def nodes(self) -> int:
        return sum(part.nodes for part in (self._messages.walk, self._fallback) if part)

    def run(self) -> bool:
        if self._fallback is None:
            if (outcome := self._messages.run()) is not None:
                return outcome
            if not self._falls_back:
                raise UnsupportedError("the messages between the clusters need more work than btd is allowed")
            self._fallback = self._build_fallback()
            self.handed_to = "pertuple"
        return self._fallback.run()

    def statistics(self) -> dict[str, float]:
        parts = [part.statistics() for part in (self._fallback, self._messages.walk) if part]
        return {"gave_up": int(self._fallback is not None)} | {key: part[key] for part in parts for key in part}


def minimiser(engine: Engine, search: SearchOptions, work: int | None, fallback: bool, **options: Any) -> Minimiser:
    return TreeMinimiser(engine, search, TreeOptions(**options), work, fallback)
