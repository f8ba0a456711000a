"""Redundant allDifferent constraints on cliques of inequalities."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from ..catalogue.registry import build_propagator
from ..catalogue.spec import Spec
from ..core.budget import Budget
from ..core.engine import Engine
from ..core.filters import FilterQueue
from ..core.propagator import Fixpoint, Propagator
from ..problem.domain import Domain
from ..problem.inequalities import inequalities
from .propagated import Distinct

SMALLEST = 3
MOST_STEPS = 200_000


def _greedy_cover(edges: Sequence[tuple[int, ...]], budget: Budget) -> Iterator[list[int]]:
    """Grow a clique from each edge that none holds yet, always by the variable that keeps the most candidates."""
    vertices = sorted({variable for edge in edges for variable in edge})
    place = {variable: position for position, variable in enumerate(vertices)}
    neighbours: list[set[int]] = [set() for _ in vertices]
    for one, other in edges:
        neighbours[place[one]].add(place[other])
        neighbours[place[other]].add(place[one])
    covered: set[tuple[int, ...]] = set()
    steps = 0
    for edge in edges:
        clique = sorted(place[variable] for variable in edge)
        if tuple(clique) in covered or steps > MOST_STEPS:
            continue
        budget.check()
        candidates = neighbours[clique[0]] & neighbours[clique[1]]
        while candidates:
            steps += len(candidates)
            kept = {vertex: len(neighbours[vertex] & candidates) for vertex in sorted(candidates)}
            if min(kept.values()) == len(candidates) - 1:
                clique += candidates
                break
            clique.append(max(kept, key=kept.__getitem__))
            candidates &= neighbours[clique[-1]]
        covered.update(combinations(sorted(clique), 2))
        yield [vertices[vertex] for vertex in sorted(clique)]


def with_cliques(engine: Engine, constraints: Sequence[int], under: Spec) -> Propagator:
    network = engine.network
    edges = {tuple(sorted(network.scopes[number])): number for number in inequalities(network, constraints)}
    filters = []
    for clique in _greedy_cover(list(edges), engine.budget):
        values = Domain(interval for variable in clique for interval in network.domains[variable].intervals)
        # With many values to spare, matching finds nothing that the inequalities miss.
        if len(clique) >= SMALLEST and values.size <= 2 * len(clique):
            distinct = Distinct(tuple(clique), (0,) * len(clique), ())
            filters.append(distinct.make_filter(engine, edges[clique[0], clique[1]]))
    stated = build_propagator(under, engine, constraints)
    return Fixpoint(engine, [stated, FilterQueue(engine, filters)]) if filters else stated
