"""`clusters`, from the registry's options."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...catalogue.registry import build_minimiser, build_propagator
from ...catalogue.spec import Spec
from ...core.engine import Engine
from ...core.propagator import Propagator
from ...errors import UnsupportedError
from ...gac.default import default_propagator
from ...lowering.network import Network
from ...search.minimiser import Minimiser
from ...search.options import SearchOptions
from ...structure import TooLarge, TreeDecomposition
from .driver import Clusters
from .tree import cluster_tree

AUTO_LIMIT = 2 * 10**8
AUTO_SEARCH_LIMIT = 10**6
MAX_MEMBERSHIPS = 2**21
"""Constraints, counted once for each cluster that holds them. Each such pair costs set-up time and memory."""


class _Visits(NamedTuple):
    """How the clusters are filtered."""

    algorithm: Spec
    queue: str
    limit: int | None
    search_limit: int | None
    overrun: str
    trial: int


def _part(algorithm: Spec, engine: Engine, constraints: Sequence[int]) -> Propagator | None:
    engine.budget.check()
    # GAC leaves nothing to do on one table.
    if len(constraints) < 2 and len(engine.network.tables(constraints)) == len(constraints):
        return None
    try:
        return build_propagator(algorithm, engine, constraints)
    except UnsupportedError:
        return None


def _advised(base: Propagator, tree: TreeDecomposition, visits: _Visits) -> Clusters:
    from .advice import Advice
    from .advised import AdvisedCluster, AdvisedClusters

    limit = visits.limit or AUTO_LIMIT
    search_limit = visits.search_limit or min(limit, AUTO_SEARCH_LIMIT)
    advice = Advice(base.engine, limit, skips=visits.overrun == "skip")
    tabulated = set(base.engine.network.tables(base.covers))
    tables = (list(filter(tabulated.__contains__, numbers)) for numbers in tree.constraints)
    trial = min(visits.trial, limit)
    parts = [AdvisedCluster(advice, each, trial, search_limit) if len(each) > 1 else None for each in tables]
    return AdvisedClusters(base, tree, parts, visits.queue, advice)


def _driver(base: Propagator, tree: TreeDecomposition, visits: _Visits) -> Clusters:
    if visits.algorithm.name == "auto":
        return _advised(base, tree, visits)
    parts = [_part(visits.algorithm, base.engine, numbers) for numbers in tree.constraints]
    limit = visits.limit or 0
    return Clusters(base, tree, parts, visits.queue, limit, visits.search_limit or limit, visits.overrun == "skip")


def _bolstered(
    engine: Engine, constraints: Sequence[int], tree: TreeDecomposition, visits: _Visits, kind: str, cap: int
) -> Propagator:
    from .bolster import bolstered
    from .mirror import Mirror

    added, tree = bolstered(engine, constraints, tree, kind, cap)
    if not added:
        return _driver(build_propagator("pw-ct", engine, constraints), tree, visits)
    given = engine.network.constraints
    private = Engine(Network(engine.network.domains, [*given, *added]), engine.budget)
    private.adviser = engine.adviser
    base = build_propagator("pw-ct", private, [*constraints, *range(len(given), len(given) + len(added))])
    return Mirror(engine, constraints, _driver(base, tree, visits))


def clusters(
    engine: Engine, constraints: Sequence[int], bolster: str, cap: int, max_work: int, **options: Any
) -> Propagator:
    """Plain `ct` where the decomposition is too costly."""
    try:
        tree = cluster_tree(engine, constraints, max_work)
    except TooLarge:
        return default_propagator(engine, constraints)
    if sum(map(len, tree.constraints)) > MAX_MEMBERSHIPS:
        return default_propagator(engine, constraints)
    if bolster == "none":
        return _driver(default_propagator(engine, constraints), tree, _Visits(**options))
    return _bolstered(engine, constraints, tree, _Visits(**options), bolster, cap)


class ClusterMinimiser(Minimiser):
    """Filtering may skip clusters and sees only what separators pass on, so `btd` finishes the work."""

    def __init__(self, engine: Engine, search: SearchOptions, **options: Any) -> None:
        self._engine = engine
        self._search = search
        self._filter = clusters(engine, range(len(engine.network.constraints)), **options)
        self._filter_statistics = self._filter.statistics
        self._finish: Minimiser | None = None

    @property
    def nodes(self) -> int:
        return self._finish.nodes if self._finish else 0

    def run(self) -> bool:
        if self._finish is None:
            if not self._filter_once():
                return False
            self._finish = build_minimiser("btd", self._engine, self._search)
        return self._finish.run()

    def _filter_once(self) -> bool:
        """A filter that was stopped cannot go on at the same level; what it deleted stands, and `btd` goes on."""
        propagator, self._filter = self._filter, Propagator(self._engine)
        return propagator.run()

    def statistics(self) -> dict[str, float]:
        return self._filter_statistics() | (self._finish.statistics() if self._finish else {})
