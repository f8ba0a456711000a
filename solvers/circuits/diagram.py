"""A smooth decision-DNNF over many-valued variables, as flat arrays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..problem.domain import Domain
from ..structure.ragged import Ragged

OR, AND, LEAF = range(3)


class Diagram(NamedTuple):
    """Leaves come first, children before their parents, and the root last.

    The children of an AND share no variable. Those of an OR have the same variables, and share no solution.
    """

    leaf_count: int
    kinds: NDArray[np.uint8]
    starts: NDArray[np.int32]
    items: NDArray[np.int32]
    """A node's children, or the start and end of each of a leaf's runs. Values are numbered as in `offsets`."""

    @classmethod
    def empty(cls) -> Diagram:
        return cls(0, np.array([OR], dtype=np.uint8), np.zeros(2, dtype=np.int32), np.zeros(0, dtype=np.int32))

    @classmethod
    def recorded(
        cls,
        arrays: Sequence[NDArray[np.int32]],
        searched: Sequence[Domain],
        stated: Sequence[Domain],
        offsets: NDArray[np.int64],
    ) -> Diagram:
        """From a recorder's arrays, whose values are indexes into the domains that were searched."""
        kinds, nodes = arrays[0], Ragged(arrays[1], arrays[2])
        leaves, inner = np.flatnonzero(kinds == LEAF), np.flatnonzero(kinds != LEAF)
        order = np.concatenate((leaves, inner))
        numbers = np.empty(len(order), dtype=np.int32)
        numbers[order] = np.arange(len(order))
        runs, children = _runs(nodes.select(leaves), searched, stated, offsets), nodes.select(inner)
        starts = np.concatenate((runs.starts, children.starts[1:] + runs.starts[-1])).astype(np.int32)
        items = np.concatenate((runs.items, numbers[children.items]))
        return cls(len(leaves), kinds[order].astype(np.uint8), starts, items)


def _runs(leaves: Ragged, searched: Sequence[Domain], stated: Sequence[Domain], offsets: NDArray[np.int64]) -> Ragged:
    """A run of indexes comes apart where normalisation has taken values out of its middle."""
    positions = np.arange(offsets[-1])
    for variable, (kept, whole) in enumerate(zip(searched, stated, strict=False)):
        if kept.size != whole.size:
            start = offsets[variable]
            positions[start : start + kept.size] = start + whole.indexes_of(kept.values)
    pairs = np.delete(leaves.items, leaves.starts[:-1]).reshape(-1, 2)
    owners = np.repeat(np.arange(len(leaves)), leaves.lengths // 2)
    firsts, lasts = (pairs + offsets[leaves.items[leaves.starts[:-1]]][owners, None]).T
    gaps = np.flatnonzero(np.diff(positions) != 1)
    before, within = np.searchsorted(gaps, firsts), np.searchsorted(gaps, lasts) - np.searchsorted(gaps, firsts)
    cuts = gaps[np.repeat(before - (np.cumsum(within) - within), within) + np.arange(within.sum())]
    ends = np.concatenate((positions[firsts], positions[lasts] + 1, positions[cuts] + 1, positions[cuts + 1]))
    cut_owners = np.repeat(owners, within)
    return Ragged.of_pairs(len(leaves), np.concatenate((owners, owners, cut_owners, cut_owners)), ends)
