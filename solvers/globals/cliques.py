"""Redundant allDifferent constraints on cliques of inequalities."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..catalogue.registry import build_propagator
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..core.filters import FilterQueue
from ..core.propagator import Fixpoint, Propagator
from ..lowering.inequalities import inequalities
from ..problem.domain import Domain

SMALLEST = 3
MOST_STEPS = 200_000


def cliques_among(engine: Engine, constraints: Sequence[int]) -> Iterator[tuple[tuple[int, ...], Domain, int]]:
    """Each clique of a greedy cover of the inequalities: its variables, their values, and one constraint."""
    network = engine.network
    scopes = {number: network.scopes[number] for number in inequalities(network, constraints)}
    edges = {scope if scope[0] < scope[1] else scope[::-1]: number for number, scope in scopes.items()}
    if len(edges) < SMALLEST:
        return

    from ..structure.cliques import greedy_cover  # Late, since most problems have no inequalities.

    cover = greedy_cover(len(network.domains), list(edges), MOST_STEPS, engine.budget)
    for clique in cover.select(np.flatnonzero(cover.lengths >= SMALLEST)):
        engine.budget.check()
        domains = {network.domains[variable] for variable in clique}
        values = Domain(interval for domain in domains for interval in domain.intervals)
        yield clique, values, edges[clique[0], clique[1]]


def with_cliques(engine: Engine, constraints: Sequence[int], under: Spec) -> Propagator:
    # With many values to spare, matching finds nothing that the inequalities miss.
    tight = [each for each in cliques_among(engine, constraints) if each[1].size <= 2 * len(each[0])]
    if not tight:
        return build_propagator(under, engine, constraints)

    from .propagated import Distinct  # Late, since it brings in all the global constraints.

    filters = [Distinct(clique, (0,) * len(clique), ()).make_filter(engine, blamed) for clique, _, blamed in tight]
    return Fixpoint(engine, [build_propagator(under, engine, constraints), FilterQueue(engine, filters)])
