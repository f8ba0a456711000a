"""Undirected graphs, the primal and dual graphs of a set of scopes, and their connected parts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.budget import Budget
from . import _graph
from .limits import Meter, cap
from .ragged import Ragged, Scopes, check_range


class Graph:
    """A simple graph on the vertices 0 to `len(graph) - 1`. `neighbours[v]` is ascending."""

    def __init__(self, neighbours: Ragged) -> None:
        self.neighbours = neighbours

    @classmethod
    def of_edges(cls, vertex_count: int, edges: ArrayLike, *, budget: Budget | None = None) -> Graph:
        """Loops and repeated edges are dropped."""
        pairs = np.asarray(edges, dtype=np.int32).reshape(-1, 2)
        check_range(pairs, vertex_count, "vertex")
        if (loops := pairs[:, 0] == pairs[:, 1]).any():
            pairs = pairs[~loops]
        mirrored = np.column_stack((pairs[:, 1], pairs[:, 0]))
        return cls(Ragged.of_pairs(vertex_count, pairs.ravel(), mirrored.ravel(), budget))

    def __len__(self) -> int:
        return len(self.neighbours)

    @property
    def degrees(self) -> NDArray[np.int64]:
        return self.neighbours.lengths

    @property
    def edge_count(self) -> int:
        return len(self.neighbours.items) // 2

    @property
    def edges(self) -> NDArray[np.int32]:
        """One row (low, high) for each edge, in lexicographic order."""
        low, high = self.neighbours.owners, self.neighbours.items
        forward = low < high
        return np.column_stack((low[forward], high[forward]))

    def subgraph(self, vertices: Sequence[int]) -> Graph:
        """The induced graph, whose vertex i stands for `vertices[i]`."""
        chosen = np.asarray(vertices, dtype=np.int32)
        check_range(chosen, len(self), "vertex")
        rows = self.neighbours.select(chosen)
        by_number = np.argsort(chosen)
        places = by_number[np.searchsorted(chosen[by_number], rows.items).clip(max=len(chosen) - 1)]
        inside = chosen[places] == rows.items
        return Graph(Ragged.of_pairs(len(chosen), rows.owners[inside], places[inside]))


def primal_graph(
    scopes: Scopes, variable_count: int, *, max_edges: int | None = None, budget: Budget | None = None
) -> Graph:
    """Variables, joined when some scope holds both."""
    variables = Ragged.of_scopes(scopes, variable_count)
    meter = Meter("the primal graph", budget)
    edges, _ = _graph.meetings(variables.transposed(variable_count), variables, cap(max_edges), meter)
    return Graph.of_edges(variable_count, edges, budget=budget)


def dual_edges(
    scopes: Scopes, *, max_edges: int | None = None, budget: Budget | None = None
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Every pair (low, high) of overlapping scopes, by ascending `low`, and how many variables each pair shares."""
    variables = Ragged.of_scopes(scopes)
    return _graph.meetings(variables, variables.transposed(), cap(max_edges), Meter("the dual graph", budget))


def dual_graph(scopes: Scopes, *, max_edges: int | None = None, budget: Budget | None = None) -> Graph:
    """Constraints, joined when their scopes overlap."""
    return Graph.of_edges(len(scopes), dual_edges(scopes, max_edges=max_edges, budget=budget)[0], budget=budget)


def components(graph: Graph, *, budget: Budget | None = None) -> Ragged:
    """The vertices of each connected component, ascending; components are ordered by their lowest vertex."""
    labels, _ = _graph.explore(graph.neighbours, Meter("finding components", budget))
    return Ragged.of_pairs(0, labels, np.arange(len(graph)))


def articulation_points(graph: Graph, *, budget: Budget | None = None) -> NDArray[np.int32]:
    """The vertices whose removal splits their component, ascending."""
    _, cuts = _graph.explore(graph.neighbours, Meter("finding articulation points", budget))
    return np.flatnonzero(cuts).astype(np.int32)


def connected_subsets(
    graph: Graph, size: int, *, max_count: int | None = None, budget: Budget | None = None
) -> NDArray[np.int32]:
    """Every connected set of `size` vertices, once, as an ascending row: the sets of Karakashian's ConSubg.

    They are grown a vertex at a time, as in Wernicke's ESU, which needs no combination trees and no memo.
    A component with fewer vertices holds no such set; `small_components` lists those.
    """
    if size < 1:
        raise ValueError(f"a connected subset has at least one vertex, not {size}")
    if size > len(graph):
        return np.empty((0, size), dtype=np.int32)
    meter = Meter(f"listing the connected sets of {size}", budget)
    return _graph.connected_subsets(graph.neighbours, size, cap(max_count), meter)


def small_components(graph: Graph, size: int, *, budget: Budget | None = None) -> list[tuple[int, ...]]:
    """The components with fewer than `size` vertices."""
    parts = components(graph, budget=budget)
    return list(parts.select(np.flatnonzero(parts.lengths < size)))
