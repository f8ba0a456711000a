"""Redundant allDifferent constraints on cliques of inequalities."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..catalogue.registry import build_propagator
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..core.filters import FilterQueue
from ..core.propagator import Fixpoint, Propagator
from ..problem.domain import Domain
from ..problem.inequalities import inequalities
from .propagated import Distinct

SMALLEST = 3
MOST_STEPS = 200_000


def _cliques(engine: Engine, edges: Sequence[tuple[int, ...]]) -> list[tuple[int, ...]]:
    if len(edges) < SMALLEST:
        return []

    from ..structure.cliques import greedy_cover  # Late, since most problems have no inequalities.

    cover = greedy_cover(len(engine.network.domains), edges, MOST_STEPS, engine.budget)
    return list(cover.select(np.flatnonzero(cover.lengths >= SMALLEST)))


def with_cliques(engine: Engine, constraints: Sequence[int], under: Spec) -> Propagator:
    network = engine.network
    scopes = {number: network.scopes[number] for number in inequalities(network, constraints)}
    edges = {scope if scope[0] < scope[1] else scope[::-1]: number for number, scope in scopes.items()}
    filters = []
    for clique in _cliques(engine, list(edges)):
        engine.budget.check()
        domains = {network.domains[variable] for variable in clique}
        values = Domain(interval for domain in domains for interval in domain.intervals)
        # With many values to spare, matching finds nothing that the inequalities miss.
        if values.size <= 2 * len(clique):
            distinct = Distinct(clique, (0,) * len(clique), ())
            filters.append(distinct.make_filter(engine, edges[clique[0], clique[1]]))
    stated = build_propagator(under, engine, constraints)
    return Fixpoint(engine, [stated, FilterQueue(engine, filters)]) if filters else stated
