"""The graph that a path algorithm works on, and how much room its structures would take."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..structure import Graph, articulation_points, triangulate

ARC_BYTES = 64
"""Everything that is kept for an arc, but for its matrix."""


class Layout:
    """Node i stands for `members[i]`, a variable or a table, which has `sizes[i]` values."""

    def __init__(self, members: Sequence[int], sizes: Sequence[int], graph: Graph | None = None) -> None:
        """Without a graph it is complete, and can be measured without listing its edges."""
        self.members = list(members)
        self.sizes = np.array(sizes, dtype=np.int64)
        self.graph = graph
        self.degrees = np.full(len(members), len(members) - 1) if graph is None else graph.degrees

    @cached_property
    def edges(self) -> NDArray[np.int32]:
        """Rows (low, high), in lexicographic order."""
        edges = np.column_stack(np.triu_indices(len(self.members), 1)) if self.graph is None else self.graph.edges
        return np.ascontiguousarray(edges, dtype=np.int32)

    @property
    def arc_count(self) -> int:
        return int(self.degrees.sum())

    @property
    def row_count(self) -> int:
        return int(self.sizes @ self.degrees)

    def _over_arcs(self, by_target: NDArray[np.int64]) -> int:
        """The sum of the source's size times the target's number, in floats because it may be vast."""
        sizes, numbers = self.sizes.astype(float), by_target.astype(float)
        if self.graph is None:
            return int(sizes @ (numbers.sum() - numbers))
        return int(sizes[self.graph.neighbours.owners] @ numbers[self.graph.neighbours.items])

    @property
    def matrix_bytes(self) -> int:
        return 8 * self._over_arcs((self.sizes + 63) // 64) + ARC_BYTES * self.arc_count

    @property
    def pair_count(self) -> int:
        return self._over_arcs(self.sizes) // 2

    def _over_parents(self, by_parent: NDArray[np.int64]) -> NDArray[np.float64]:
        low, high = self.edges.T
        return np.bincount(low, by_parent[high], len(self.members)).astype(float)

    @property
    def triangle_count(self) -> int:
        """Like `triangle_pair_count`, for nodes in a perfect elimination order."""
        parents = self._over_parents(np.ones_like(self.sizes))
        return int(parents @ (parents - 1)) // 2

    @property
    def triangle_pair_count(self) -> int:
        parents, total, squares = (self._over_parents(self.sizes**power) for power in range(3))
        return int((self.sizes * total * (parents - 1) + (total**2 - squares) / 2).sum())

    def points(self, budget: Budget) -> list[int]:
        return [] if self.graph is None else articulation_points(self.graph, budget=budget).tolist()


def chordal(members: Sequence[int], sizes: Sequence[int], graph: Graph, order: str, budget: Budget) -> Layout:
    """The filled graph, with its nodes numbered as they are eliminated: by min-fill, or from the last member back."""
    if order == "min-fill":
        triangulation = triangulate(graph, budget=budget)
        eliminated = triangulation.order.tolist()
        edges = triangulation.position[np.column_stack((triangulation.later.owners, triangulation.later.items))]
    else:
        eliminated = list(reversed(range(len(graph))))
        edges = len(graph) - 1 - _induced_edges(graph, budget)
    return Layout(
        [members[node] for node in eliminated], [sizes[node] for node in eliminated], Graph.of_edges(len(graph), edges)
    )


def _induced_edges(graph: Graph, budget: Budget) -> NDArray[np.int32]:
    """Handing a vertex's parents to the last of them joins them all, by the time each is reached."""
    parents = [np.array(row, dtype=np.int32) for row in graph.neighbours]
    parents = [row[row < vertex] for vertex, row in enumerate(parents)]
    for row in (parents[vertex] for vertex in reversed(range(len(graph)))):
        budget.check()
        if len(row) > 1:
            parents[row[-1]] = np.union1d(parents[row[-1]], row[:-1])
    children = np.repeat(np.arange(len(graph), dtype=np.int32), [len(row) for row in parents])
    return np.column_stack((children, np.concatenate([children[:0], *parents])))
