"""Cliques that cover a graph's edges."""

from __future__ import annotations

from itertools import chain

import numpy as np

from ..core.budget import Budget
from . import _cliques
from .graph import Graph
from .limits import Meter
from .ragged import Ragged, Scopes


def greedy_cover(vertex_count: int, edges: Scopes, max_steps: int, budget: Budget | None = None) -> Ragged:
    """Grow a clique from each edge that none holds yet, always by the lowest vertex that keeps the most candidates.

    No clique is begun once more than `max_steps` candidates have been weighed.
    """
    pairs = np.fromiter(chain.from_iterable(edges), np.int32).reshape(-1, 2)
    graph = Graph.of_edges(vertex_count, pairs, budget=budget)
    sizes, members = _cliques.cover(graph.neighbours, pairs, max_steps, Meter("the clique cover", budget))
    return Ragged.of_pairs(len(sizes), np.repeat(np.arange(len(sizes)), sizes), members, budget)
