"""The edges of a dual graph, each with the variables that its two ends share."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..core.budget import Budget
from ..structure import Ragged, Subscopes, dual_edges, minimal_dual

MOST_EDGES = 20_000_000
_CHUNK = 2**14


def pair_links(scopes: Sequence[Sequence[int]], budget: Budget, *, minimal: bool, trivial: bool) -> Subscopes:
    """One link of two scopes for each edge, so labels repeat. Without `trivial`, only overlaps of several variables."""
    if minimal:
        edges = minimal_dual(scopes, trivial=trivial, max_count=MOST_EDGES, budget=budget).edges
    else:
        edges, shared = dual_edges(scopes, max_edges=MOST_EDGES, budget=budget)
        edges = edges if trivial else edges[shared > 1]
    variables = Ragged.of_scopes(scopes)
    lengths, items = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.int32)]
    for start in range(0, len(edges), _CHUNK):
        budget.check()
        chunk = edges[start : start + _CHUNK]
        ends = [variables.select(column) for column in chunk.T]
        one, other = (end.owners.astype(np.int64) << 32 | end.items for end in ends)
        common = np.intersect1d(one, other, assume_unique=True)
        lengths.append(np.bincount(common >> 32, minlength=len(chunk)))
        items.append((common & 0xFFFFFFFF).astype(np.int32))
    members = Ragged(2 * np.arange(len(edges) + 1), edges.ravel())
    return Subscopes(Ragged.of_lengths(np.concatenate(lengths), np.concatenate(items)), members)
