"""Which sets of tables each relational consistency joins. A table is named by its place in the list of scopes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..core.budget import Budget
from ..structure import Graph, Ragged, connected_subsets, dual_graph, minimal_dual, small_components, triangulate
from .parts import connected_parts

MAX_MEMBERS = 2**26
"""Over all combinations. Each costs about twenty bytes."""
MAX_EDGES = 2**24


def _dual(scopes: Sequence[Sequence[int]], weak: bool, budget: Budget) -> Graph:
    # The graph kernels cost by the highest variable number, which a small cluster should not pay.
    local = {variable: place for place, variable in enumerate(sorted({each for scope in scopes for each in scope}))}
    scopes = [[local[variable] for variable in scope] for scope in scopes]
    if weak:
        return minimal_dual(scopes, max_count=MAX_EDGES, budget=budget)
    return dual_graph(scopes, max_edges=MAX_EDGES, budget=budget)


def connected_sets(scopes: Sequence[Sequence[int]], size: int, weak: bool, budget: Budget) -> Ragged:
    """The connected sets of `size` tables. A smaller component counts as one, or it would never be filtered."""
    if len(scopes) <= size:
        return connected_parts(scopes)
    graph = _dual(scopes, weak, budget)
    full = connected_subsets(graph, size, max_count=MAX_MEMBERS // size, budget=budget)
    small = Ragged.of_scopes(small_components(graph, size, budget=budget))
    lengths = np.concatenate((np.full(len(full), size), small.lengths))
    return Ragged.of_lengths(lengths, np.concatenate((full.ravel(), small.items)))


def neighbourhoods(scopes: Sequence[Sequence[int]], weak: bool, triangulated: bool, budget: Budget) -> Ragged:
    """Each table, followed by its neighbours in the dual graph."""
    graph = _dual(scopes, weak, budget)
    if triangulated:
        graph = triangulate(graph, max_work=64 * MAX_EDGES, budget=budget).graph
    around = graph.neighbours
    return Ragged.of_lengths(around.lengths + 1, np.insert(around.items, around.starts[:-1], np.arange(len(scopes))))
