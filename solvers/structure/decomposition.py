"""Tree decomposition: the maximal cliques of the triangulated primal graph, in a join tree rooted at its centre."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.budget import Budget
from . import _graph
from .graph import primal_graph
from .limits import Meter
from .ragged import Integers, Ragged, Scopes
from .triangulation import Triangulation, triangulate


@dataclass(frozen=True)
class TreeDecomposition:
    """Each field but `clique_order` has an entry for each cluster.

    Clusters are numbered in preorder: the root is 0, a parent precedes its children, and a subtree is a range.
    There is always a root, and every variable is in some cluster, constrained or not.
    """

    variables: tuple[tuple[int, ...], ...]
    """Ascending."""
    constraints: tuple[tuple[int, ...], ...]
    """The position of every scope that fits in the cluster, ascending. A scope may fit in several."""
    parent: tuple[int, ...]
    """-1 for the root."""
    children: tuple[tuple[int, ...], ...]
    separators: tuple[tuple[int, ...], ...]
    """The variables shared with the parent, ascending. Empty for the root, and where a disconnected part hangs."""
    depth: tuple[int, ...]
    clique_order: tuple[int, ...]
    """The clusters in the order in which elimination met them, roughly leaves first."""

    root = 0

    def __len__(self) -> int:
        return len(self.variables)

    @property
    def width(self) -> int:
        """The size of the largest cluster, less one."""
        return max(1, *map(len, self.variables)) - 1


def decompose(
    scopes: Scopes,
    variable_count: int,
    *,
    max_width: int | None = None,
    max_work: int | None = None,
    budget: Budget | None = None,
) -> TreeDecomposition:
    """`max_work` bounds the triangulation, and the primal graph in proportion."""
    meter = Meter("the tree decomposition", budget)
    if not variable_count:
        return TreeDecomposition(((),), (tuple(range(len(scopes))),), (-1,), ((),), ((),), (0,), (0,))
    if max_width is not None and max(map(len, scopes), default=0) > max_width + 1:
        meter.give_up(f"a width of {max_width:,}")
    graph = primal_graph(scopes, variable_count, max_edges=None if max_work is None else max_work // 4, budget=budget)
    triangulation = triangulate(graph, max_width=max_width, max_work=max_work, budget=budget)
    preorder, parent = _root_at_centre(len(triangulation.cliques), triangulation.clique_forest[1], meter)
    clusters = triangulation.cliques.select(np.array(preorder))

    variables: list[tuple[int, ...]] = []
    separators, depth = [], [0] * len(parent)
    children: list[list[int]] = [[] for _ in parent]
    seen: set[int] = set()
    for cluster, members in enumerate(clusters):
        meter.spend(len(members))
        variables.append(members)
        # In preorder, whatever a cluster shares with any earlier one it shares with its parent.
        separators.append(tuple(filter(seen.__contains__, members)))
        seen.update(members)
        if cluster:
            children[parent[cluster]].append(cluster)
            depth[cluster] = depth[parent[cluster]] + 1
    return TreeDecomposition(
        variables=tuple(variables),
        constraints=tuple(_fitting_scopes(clusters, Ragged.of_scopes(scopes), triangulation, meter)),
        parent=tuple(parent),
        children=tuple(map(tuple, children)),
        separators=tuple(separators),
        depth=tuple(depth),
        clique_order=tuple(np.argsort(preorder).tolist()),
    )


def _root_at_centre(count: int, edges: list[tuple[int, int]], meter: Meter) -> tuple[list[int], list[int]]:
    """Return a forest's nodes in preorder, and the place of each one's parent in that order.

    Peeling leaves layer by layer ends at each tree's centre. The tallest tree's centre adopts the other centres.
    """
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for one, other in edges:
        neighbours[one].append(other)
        neighbours[other].append(one)
    degrees = [len(each) for each in neighbours]
    peeled = [node for node in range(count) if degrees[node] <= 1]
    below: list[list[int]] = [[] for _ in range(count)]
    centres = []
    for node in peeled:
        meter.spend(1)
        if degrees[node]:
            above = next(other for other in neighbours[node] if degrees[other])
            below[above].append(node)
            degrees[node] = 0
            degrees[above] -= 1
            if degrees[above] == 1:
                peeled.append(above)
        else:
            centres.append(node)
    root = centres.pop()
    below[root] += centres

    preorder: list[int] = []
    parent = []
    pending = [(root, -1)]
    while pending:
        node, above = pending.pop()
        pending.extend((child, len(preorder)) for child in sorted(below[node], reverse=True))
        preorder.append(node)
        parent.append(above)
    return preorder, parent


def _fitting_scopes(clusters: Ragged, scopes: Ragged, triangulation: Triangulation, meter: Meter) -> Ragged:
    # Anchored at its first variable to be eliminated, a scope is tried in few clusters even if it holds a hub.
    filled, empty = np.flatnonzero(scopes.lengths), np.flatnonzero(scopes.lengths == 0)
    anchors = triangulation.order[np.minimum.reduceat(triangulation.position[scopes.items], scopes.starts[filled])]
    variable_count = len(triangulation.order)
    pairs = _graph.contained(clusters, scopes, Ragged.of_pairs(variable_count, anchors, filled), variable_count, meter)
    owners: Integers = np.concatenate((pairs[:, 0], np.repeat(np.arange(len(clusters)), len(empty))))
    return Ragged.of_pairs(
        len(clusters), owners, np.concatenate((pairs[:, 1], np.tile(empty, len(clusters)))), meter.budget
    )
