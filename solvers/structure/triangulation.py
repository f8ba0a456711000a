"""Min-fill triangulation, and what can be read off a perfect elimination order."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from . import _min_fill
from .graph import Graph
from .limits import Meter, cap
from .ragged import Integers, Ragged


@dataclass(frozen=True, eq=False)
class Triangulation:
    order: NDArray[np.int32]
    """The vertices as they were eliminated: a perfect elimination order of the filled graph."""
    position: NDArray[np.int32]
    """Each vertex's place in `order`."""
    later: Ragged
    """For each vertex, its neighbours in the filled graph that are eliminated after it, earliest first."""
    fill_edges: NDArray[np.int32]
    """The added edges, as rows (low, high)."""

    @property
    def width(self) -> int:
        """The size of the largest clique, less one."""
        return int(self.later.lengths.max(initial=0))

    @cached_property
    def graph(self) -> Graph:
        """The filled, chordal graph."""
        return Graph.of_edges(len(self.order), np.column_stack((self.later.owners, self.later.items)))

    @cached_property
    def clique_forest(self) -> tuple[list[int], list[tuple[int, int]]]:
        """The first vertex eliminated of each maximal clique, and the edges of a join forest on those cliques."""
        sizes, starts = self.later.lengths.tolist(), self.later.starts.tolist()
        clique_of = [-1] * len(sizes)
        founders: list[int] = []
        links = []
        for vertex in self.order.tolist():
            if clique_of[vertex] < 0:
                clique_of[vertex] = len(founders)
                founders.append(vertex)
            if sizes[vertex]:
                successor = int(self.later.items[starts[vertex]])
                # With just one later neighbour fewer, the successor's own clique lies inside this one.
                if clique_of[successor] < 0 and sizes[successor] == sizes[vertex] - 1:
                    clique_of[successor] = clique_of[vertex]
                else:
                    links.append((vertex, successor))
        return founders, [(clique_of[vertex], clique_of[successor]) for vertex, successor in links]

    @property
    def clique_ends(self) -> NDArray[np.intp]:
        """A vertex for each maximal clique, whose later neighbours are that clique's separator in a join forest."""
        sizes = self.later.lengths
        vertices = np.flatnonzero(sizes)
        successors = self.later.items[self.later.starts[vertices]]
        fits = sizes[successors] == sizes[vertices] - 1
        # Of the vertices whose clique could go on through a successor, one's does. They have equal later neighbours.
        goes_on = np.full(len(sizes), len(sizes))
        goes_on[successors[fits]] = vertices[fits]
        return np.flatnonzero(np.bincount(goes_on, minlength=len(sizes))[: len(sizes)] == 0)

    @cached_property
    def cliques(self) -> Ragged:
        """The maximal cliques, each ascending, in the order in which elimination meets them."""
        founders = np.array(self.clique_forest[0], dtype=np.int32)
        rest = self.later.select(founders)
        owners: Integers = np.concatenate((np.arange(len(founders)), rest.owners))
        return Ragged.of_pairs(len(founders), owners, np.concatenate((founders, rest.items)))

    @property
    def triangle_count(self) -> int:
        sizes = self.later.lengths
        return int((sizes * (sizes - 1) // 2).sum())

    def triangles(self, *, budget: Budget | None = None) -> NDArray[np.int32]:
        """Every triangle of the filled graph. Both the rows and the vertices in a row follow `order`."""
        if budget is not None:
            budget.reserve(12 * self.triangle_count)
        triangles = np.empty((self.triangle_count, 3), dtype=np.int32)
        _min_fill.list_triangles(self.order, self.later, triangles, Meter("listing triangles", budget))
        return triangles


def triangulate(
    graph: Graph, *, max_width: int | None = None, max_work: int | None = None, budget: Budget | None = None
) -> Triangulation:
    """Always eliminate the vertex that needs the fewest fill edges, the lowest on a tie. A chordal graph gains none."""
    meter = Meter("the triangulation", budget, max_work)
    order, degrees, neighbours, fill_edges = _min_fill.eliminate(graph.neighbours, cap(max_width), meter)
    position = np.argsort(order).astype(np.int32)
    places = Ragged.of_pairs(len(graph), np.repeat(order, degrees), position[neighbours], budget)
    return Triangulation(order, position, Ragged(places.starts, order[places.items]), fill_edges)
