"""`btd` and `witness-btd` for `solve` and `count`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...catalogue.registry import build_propagator
from ...catalogue.spec import Spec
from ...core.engine import Engine
from ...core.propagator import Propagator
from ...structure import TooLarge
from ..options import SearchOptions
from ..solver import Assignment, Solver, TreeSearch
from .walk import TreeOptions, Walk, settle, tree_for


class TreeSolver(Solver):
    def __init__(self, engine: Engine, search: SearchOptions, options: TreeOptions) -> None:
        self._propagator = build_propagator(options.algorithm, engine)
        self._search = search.validated()
        self._options = options
        self._walk: Walk | None = None
        self._plain: TreeSearch | None = None
        self._counted = 0

    def _prepare(self, exhaustive: bool) -> None:
        """Decompose what the first propagation leaves open. With neither a walk nor a plain search, it has failed."""
        if self._walk or self._plain or not settle(self._propagator):
            return
        try:
            tree = tree_for(self._propagator, self._options, exhaustive)
        except TooLarge:
            self._plain = TreeSearch(self._propagator, self._search)
        else:
            self._walk = Walk(self._propagator, tree, self._search, self._options)

    @property
    def nodes(self) -> int:
        active = self._walk or self._plain
        return active.nodes if active else 0

    @property
    def counted(self) -> int:
        return self._plain.counted if self._plain else self._counted

    def solutions(self) -> Iterator[Assignment]:
        self._prepare(exhaustive=False)
        if self._plain:
            yield from self._plain.solutions()
        while self._walk and self._walk.next_solution():
            yield self._propagator.engine.first_values()

    def count(self) -> int:
        self._prepare(exhaustive=True)
        if self._plain:
            return self._plain.count()
        # Only a search for one solution can restart, and it shows that each connected part counts at least 1.
        if not self._walk or not (self._counted or self._walk.is_satisfiable()):
            return 0
        self._counted = 1
        subtrees = self._walk.subtrees
        for link in self._walk.tree.links[0]:
            try:
                subtrees.count(link)
            finally:
                self._counted *= max(subtrees.counted, 1)
        return self._counted

    def statistics(self) -> dict[str, float]:
        active = self._walk or self._plain
        return active.statistics() if active else {}


def propagator(engine: Engine, constraints: Sequence[int], algorithm: Spec, **_: Any) -> Propagator:
    return build_propagator(algorithm, engine, constraints)


def btd(engine: Engine, search: SearchOptions, work: int | None, fallback: bool, **options: Any) -> Solver:
    return TreeSolver(engine, search, TreeOptions(**options))


def witness_btd(engine: Engine, search: SearchOptions, work: int | None, fallback: bool, **options: Any) -> Solver:
    return TreeSolver(engine, search, TreeOptions(**options, witness=True))
