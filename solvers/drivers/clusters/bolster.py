"""Bolstering (Karakashian, 2013): redundant relations on the separators, so that clusters pass on more than domains.

Every added relation is implied by the tables, so leaving one out for its size is always sound.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...core.engine import Engine
from ...lowering.network import Tabulated
from ...lowering.relation import Relation, Tuples, distinct_rows
from ...structure import TreeDecomposition, primal_graph, triangulate

Scope: TypeAlias = tuple[int, ...]

TOTAL_CELLS = 2**25
"""Over all added relations."""
MAX_WORK = 2 * 10**7
"""Scopes and clusters compared."""


class _Holders:
    """Sets of variables, indexed to find those that share two or more with a scope."""

    def __init__(self, sets: Iterable[Scope] = ()) -> None:
        self.sets: list[frozenset[int]] = []
        self._by_variable: dict[int, list[int]] = {}
        self.work = 0
        for each in sets:
            self.add(each)

    def add(self, variables: Scope) -> None:
        for variable in variables:
            self._by_variable.setdefault(variable, []).append(len(self.sets))
        self.sets.append(frozenset(variables))

    def _lists(self, scope: Scope) -> list[list[int]]:
        return sorted((self._by_variable.get(variable, []) for variable in scope), key=len)

    def containing(self, scope: Scope) -> Iterator[int]:
        candidates = self._lists(scope)[0]
        self.work += len(candidates)
        return (place for place in candidates if self.sets[place].issuperset(scope))

    def covers(self, scope: Scope) -> bool:
        return next(self.containing(scope), None) is not None

    def overlaps(self, scope: Scope) -> list[tuple[int, Scope]]:
        # Any two variables include one that is not the commonest, which may be in every set.
        candidates = {place for places in self._lists(scope)[:-1] for place in places}
        self.work += len(candidates)
        shared = ((place, tuple(sorted(self.sets[place].intersection(scope)))) for place in sorted(candidates))
        return [(place, variables) for place, variables in shared if len(variables) > 1]


def _separator_scopes(engine: Engine, constraints: Sequence[int], tree: TreeDecomposition, kind: str) -> list[Scope]:
    """The fill edges, or the maximal cliques, of each separator's triangulated part of the primal graph."""
    network = engine.network
    primal = primal_graph([network.scopes[n] for n in constraints], len(network.domains), budget=engine.budget)
    scopes: dict[Scope, None] = {}
    for separator in dict.fromkeys(tree.separators):
        # Fewer than four variables need no fill edge.
        if len(separator) >= (4 if kind == "binary" else 2):
            filled = triangulate(primal.subgraph(separator), budget=engine.budget)
            edges = [tuple([separator[place] for place in edge]) for edge in filled.fill_edges.tolist()]
            cliques = [tuple([separator[place] for place in clique]) for clique in filled.cliques if len(clique) > 1]
            # The edges stand in for a clique that passes the cap.
            scopes.update(dict.fromkeys(edges if kind == "binary" else cliques + edges))
    return sorted(scopes, key=len, reverse=True)


def _columns(table: Tabulated, variables: Scope) -> Tuples:
    return table.relation.tuples[:, [table.scope.index(variable) for variable in variables]]


def _keys(rows: Tuples, sizes: Sequence[int]) -> NDArray[Any]:
    """One comparable item for each row. Integers compare many times faster than bytes."""
    if math.prod(sizes) < 2**63:
        return np.asarray(rows @ np.cumprod([1, *sizes[:-1]]))
    return np.ascontiguousarray(rows).view(np.dtype((np.void, 4 * rows.shape[1]))).ravel()


class _Bolstering:
    def __init__(self, engine: Engine, constraints: Sequence[int], cap: int) -> None:
        self.network = engine.network
        self.budget = engine.budget
        self.cap = cap
        self.cells_left = TOTAL_CELLS
        self.tables = [Tabulated(self.network.scopes[n], self.network.relation(n)) for n in constraints]
        self.index = _Holders(table.scope for table in self.tables)

    def _sizes(self, scope: Scope) -> list[int]:
        return [self.network.domains[variable].size for variable in scope]

    def _add(self, scope: Scope, rows: Tuples) -> bool:
        if len(rows) > self.cap or rows.size > self.cells_left:
            return False
        self.budget.reserve(rows.nbytes)
        self.cells_left -= rows.size
        self.tables.append(Tabulated(scope, Relation(self._sizes(scope), rows)))
        self.index.add(scope)
        return True

    def add_projection(self, source: int, scope: Scope) -> bool:
        self.budget.check()
        return self._add(scope, distinct_rows(_columns(self.tables[source], scope), self._sizes(scope)))

    def add_join(self, scope: Scope) -> None:
        """The join of the tables' projections on the scope, built a variable at a time."""
        overlaps = self.index.overlaps(scope)
        rows = np.zeros((1, 0), dtype=np.int32)
        for variable, size in zip(scope, self._sizes(scope), strict=True):
            if len(rows) > self.cap or len(rows) * size * len(scope) > min(self.cells_left, 64 * self.cap):
                return
            rows = np.column_stack((np.repeat(rows, size, axis=0), np.tile(np.arange(size, dtype=np.int32), len(rows))))
            for source, shared in overlaps:
                if variable in shared[1:]:
                    self.budget.check()
                    known = shared[: shared.index(variable) + 1]
                    mine = rows[:, [scope.index(each) for each in known]]
                    sizes = self._sizes(known)
                    rows = rows[np.isin(_keys(mine, sizes), _keys(_columns(self.tables[source], known), sizes))]
        # A table cannot be empty. If the join is, any one tuple lacks a partner and goes at the first propagation.
        self._add(scope, rows if len(rows) else np.zeros((1, len(scope)), dtype=np.int32))


def bolstered(
    engine: Engine, constraints: Sequence[int], tree: TreeDecomposition, kind: str, cap: int
) -> tuple[list[Tabulated], TreeDecomposition]:
    """The added relations, and the tree with them in its clusters, numbered on from the network's constraints.

    Pairwise consistency over old and new tables does the merging and the transfer across separators.
    """
    tables = engine.network.tables(constraints)
    work = _Bolstering(engine, tables, cap)
    clusters = _Holders(tree.variables)
    for scope in _separator_scopes(engine, constraints, tree, kind) if kind != "projection" else ():
        if work.index.work < MAX_WORK and not work.index.covers(scope):
            work.add_join(scope)

    # For each cluster, the scopes that tables outside it reach into, each with one such table.
    reached: list[dict[Scope, int]] = [{} for _ in tree.variables]
    for source, table in enumerate(work.tables):
        engine.budget.check()
        if clusters.work < MAX_WORK and (len(table.scope) > 2 or source >= len(tables)):
            for cluster, shared in clusters.overlaps(table.scope):
                if len(shared) < len(table.scope) or source >= len(tables):
                    reached[cluster].setdefault(shared, source)

    offset = len(engine.network.constraints) - len(tables)
    places: dict[Scope, int | None] = {t.scope: place for place, t in enumerate(work.tables) if place >= len(tables)}
    members = []
    for own, scopes in zip(tree.constraints, reached, strict=True):
        engine.budget.check()
        inside = _Holders(engine.network.scopes[number] for number in engine.network.tables(own) if scopes)
        added = []
        for scope in sorted(scopes, key=len, reverse=True):
            if inside.covers(scope):
                continue
            if scope not in places:
                places[scope] = len(work.tables) - 1 if work.add_projection(scopes[scope], scope) else None
            if (place := places[scope]) is not None:
                inside.add(scope)
                added.append(place + offset)
        members.append((*own, *sorted(added)))
    return work.tables[len(tables) :], replace(tree, constraints=tuple(members))
