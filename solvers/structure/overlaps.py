"""Subscopes, which label the edges of the dual graph, and minimal dual graphs (Janssen et al., 1989)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from . import _overlaps
from .graph import Graph
from .limits import Meter, cap
from .ragged import Ragged, Scopes

NARROW = 8
"""Scopes up to this arity are indexed by their pairs of variables. Wider ones have too many."""


@dataclass(frozen=True, eq=False)
class Subscopes:
    """Distinct overlaps. Iteration gives (variables, constraints), both ascending tuples."""

    variables: Ragged
    constraints: Ragged
    """The positions of the scopes at either end of an edge with this label: at least two."""

    def __len__(self) -> int:
        return len(self.variables)

    def __iter__(self) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
        return zip(self.variables, self.constraints, strict=True)


def subscopes(
    scopes: Scopes,
    *,
    minimal: bool = False,
    trivial: bool = True,
    max_count: int | None = None,
    max_work: int | None = None,
    budget: Budget | None = None,
) -> Subscopes:
    """The labels of the full dual graph, or of the graph that `minimal_dual` gives.

    Without `trivial`, overlaps of one variable are left out. `max_count` bounds the full graph's labels either way.
    """
    variables, meter = Ragged.of_scopes(scopes), Meter("listing the overlaps", budget, max_work)
    full = _full(variables, trivial, max_count, meter)
    if not minimal:
        return full
    edges = _minimal_edges(variables, full, meter)
    labels, renumbered = np.unique(edges[:, 0], return_inverse=True)
    incident = Ragged.of_pairs(len(labels), np.repeat(renumbered, 2), edges[:, 1:].ravel())
    return Subscopes(full.variables.select(labels), incident)


def minimal_dual(
    scopes: Scopes,
    *,
    trivial: bool = True,
    max_count: int | None = None,
    max_work: int | None = None,
    budget: Budget | None = None,
) -> Graph:
    """A dual graph with no redundant edge: the scopes on any one variable stay connected among themselves.

    Where there is a choice, scopes are chained in the order given, which keeps degrees low. The options are those
    of `subscopes`.
    """
    variables, meter = Ragged.of_scopes(scopes), Meter("the minimal dual graph", budget, max_work)
    edges = _minimal_edges(variables, _full(variables, trivial, max_count, meter), meter)
    return Graph.of_edges(len(scopes), edges[:, 1:], budget=budget)


def _full(scopes: Ragged, trivial: bool, max_count: int | None, meter: Meter) -> Subscopes:
    constraints = scopes.transposed()
    keys, candidates = _index(scopes, constraints, meter)
    meter.expect(int(candidates.lengths[keys.items].sum()))
    starts, items, pairs = _overlaps.find(scopes, constraints, keys, candidates, NARROW, trivial, cap(max_count), meter)
    return Subscopes(Ragged(starts, items), Ragged.of_pairs(len(starts) - 1, pairs[:, 0], pairs[:, 1], meter.budget))


def _minimal_edges(scopes: Ragged, full: Subscopes, meter: Meter) -> NDArray[np.int32]:
    return _overlaps.connect(scopes, scopes.transposed(), full.variables, full.constraints, meter)


def _index(scopes: Ragged, constraints: Ragged, meter: Meter) -> tuple[Ragged, Ragged]:
    """Return each scope's keys, and the scopes under each key.

    A narrow scope's keys are its pairs of variables, so it never meets a scope that shares just one. A wide scope's
    are its variables but the commonest: of two shared variables, one is still a key.
    """
    arities, degrees = scopes.lengths, constraints.lengths
    pairs, pair_owners = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.int64)]
    for arity in set(arities[(arities > 1) & (arities <= NARROW)].tolist()):
        chosen = np.flatnonzero(arities == arity)
        rows = scopes.select(chosen).items.reshape(-1, arity).astype(np.int64)
        first, second = np.triu_indices(arity, 1)
        pairs.append((rows[:, first] << 32 | rows[:, second]).ravel())
        pair_owners.append(np.repeat(chosen, len(first)))
        meter.spend(len(pairs[-1]))
    owners = np.concatenate(pair_owners)
    pair_keys = np.unique(np.concatenate(pairs), return_inverse=True)[1] + len(constraints)

    wide = np.flatnonzero(arities > NARROW)
    members = scopes.select(wide)
    commonest_first = members.items[np.lexsort((-degrees[members.items], members.owners))]
    wide_owners, wide_keys = np.repeat(wide, arities[wide] - 1), np.delete(commonest_first, members.starts[:-1])
    keys = Ragged.of_pairs(len(scopes), np.concatenate((owners, wide_owners)), np.concatenate((pair_keys, wide_keys)))
    candidates = Ragged.of_pairs(0, np.concatenate((scopes.items, pair_keys)), np.concatenate((scopes.owners, owners)))
    return keys, candidates
