"""Which variables to fix first: those near the middle of a tree decomposition (Korhonen and Järvisalo, 2021)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..structure import _graph
from ..structure.graph import Graph
from ..structure.limits import Meter, TooLarge, cap
from ..structure.ragged import Ragged
from ..structure.triangulation import triangulate

LONGEST_CLIQUE = 300
MOST_PAIRS = 3 * 10**7
MOST_STEPS = 10**9
SHALLOW = 4


class Layout(NamedTuple):
    depths: NDArray[np.int64]
    """By variable: how far its first bag is from the root."""
    places: NDArray[np.int32]
    """An order of the variables in which those of a subtree are neighbours."""
    width: int


def layout_of(scopes: Ragged, sizes: NDArray[np.int64], budget: Budget) -> Layout:
    """Without a decomposition, if that takes too long, all variables are equally deep."""
    depths, places = np.zeros(len(sizes), dtype=np.int64), np.arange(len(sizes), dtype=np.int32)
    variables, items = np.unique(scopes.items, return_inverse=True)
    try:
        graph = _primal_graph(Ragged(scopes.starts, items), len(variables), budget)
        triangulation = triangulate(graph, max_work=MOST_STEPS, budget=budget)
    except TooLarge:
        return Layout(depths, places, len(variables))
    bags = triangulation.cliques
    bits = np.zeros(len(graph))
    bits[: len(variables)] = np.log2(sizes[variables])
    tree = _Tree(np.bincount(bags.owners, bits[bags.items], len(bags)).tolist(), triangulation.clique_forest[1], budget)
    own = bags.items < len(variables)
    members, owners = variables[bags.items[own]], bags.owners[own]
    depths[variables] = len(bags)
    np.minimum.at(depths, members, np.asarray(tree.depths, dtype=np.int64)[owners])
    visits = np.full(len(sizes), len(bags))
    np.minimum.at(visits, members, np.asarray(tree.visits, dtype=np.int64)[owners])
    places[np.argsort(visits, kind="stable")] = np.arange(len(sizes))
    return Layout(depths, places, triangulation.width)


def _primal_graph(scopes: Ragged, count: int, budget: Budget) -> Graph:
    """A very long scope is a star round a vertex of its own, and not a clique."""
    lengths = scopes.lengths
    longest = LONGEST_CLIQUE
    while longest > 2 and (lengths[lengths <= longest] ** 2).sum() > MOST_PAIRS:
        longest //= 2
    short, long = scopes.select(np.flatnonzero(lengths <= longest)), scopes.select(np.flatnonzero(lengths > longest))
    short = Ragged.of_pairs(len(short), short.owners, short.items)
    edges, _ = _graph.meetings(short.transposed(count), short, cap(None), Meter("the primal graph", budget))
    spokes = np.column_stack((long.items, long.owners + count))
    return Graph.of_edges(count + len(long), np.concatenate((edges.reshape(-1, 2), spokes)), budget=budget)


class _Tree:
    """Roots each tree of bags at its centroid. A long, thin one is cut at centroids all the way down.

    That squares the number of states, but walking it from one end would cost its length at every step.
    """

    def __init__(self, bits: list[float], links: list[tuple[int, int]], budget: Budget) -> None:
        self.neighbours: list[list[int]] = [[] for _ in bits]
        for one, other in links:
            self.neighbours[one].append(other)
            self.neighbours[other].append(one)
        self.depths = [-1] * len(bits)
        self.visits = [0] * len(bits)
        self._visited = 0
        for bag in range(len(bits)):
            if self.depths[bag] < 0:
                budget.check()
                piece = self._piece(bag)
                centre = _centroid(piece)
                height = max(depth for _, _, depth in self._piece(centre))
                typical = sorted([bits[each] for each, _, _ in piece])[len(piece) * 9 // 10]
                self._place(centre, math.log2(max(height - 32, 1) / 4) > typical)

    def _piece(self, root: int) -> list[tuple[int, int, int]]:
        """The bags not yet placed that it is connected to, in preorder, each with its parent and its depth."""
        order, stack = [], [(root, -1, 0)]
        while stack:
            order.append(stack.pop())
            bag, parent, depth = order[-1]
            stack += [
                (each, bag, depth + 1) for each in self.neighbours[bag] if each != parent and self.depths[each] < 0
            ]
        return order

    def _place(self, root: int, halving: bool) -> None:
        waiting = [(root, 0)]
        while waiting:
            entry, base = waiting.pop()
            piece = self._piece(entry)
            if halving and max(depth for _, _, depth in piece) > SHALLOW:
                centre = _centroid(piece)
                piece = [(centre, -1, 0)]
                waiting += [(each, base + 1) for each in self.neighbours[centre] if self.depths[each] < 0]
            for bag, _, depth in piece:
                self.depths[bag], self.visits[bag] = base + depth, self._visited
                self._visited += 1


def _centroid(piece: list[tuple[int, int, int]]) -> int:
    below = dict.fromkeys([-1, *(bag for bag, _, _ in piece)], 1)
    for bag, parent, _ in reversed(piece):
        if 2 * below[bag] > len(piece):
            return bag
        below[parent] += below[bag]
    raise AssertionError("the root has all the bags below it")
