"""A set of tuples of value indexes, in whichever form an algorithm asks for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..problem.caching import computed_once
from ..problem.rows import (
    bit_matrices,
    column_counts,
    dense_counts,
    is_ascending,
    marked_cells,
    row_keys,
    true_cells,
    value_masks,
)

Tuples: TypeAlias = NDArray[np.int32]

MASK_BYTES_LIMIT = 2**26
MATRIX_CELL_LIMIT = 2**22
_MIXER = 0x9E3779B97F4A7C15


def distinct_rows(rows: Tuples, sizes: Sequence[int]) -> Tuples:
    """In lexicographic order, without repeats."""
    rows = np.ascontiguousarray(rows, dtype=np.int32)
    if is_ascending(rows):
        return rows
    if math.prod(sizes) < 2**63:
        rows = rows[np.argsort(row_keys(rows, range(len(sizes)), sizes))]
    else:
        rows = rows[np.lexsort(rows.T[::-1])]
    return np.asarray(rows[np.concatenate([[True], (rows[1:] != rows[:-1]).any(axis=1)])])


class Relation:
    """Immutable, and shared by the constraints that are equal but for their scopes. Forms are built on demand."""

    def __init__(self, sizes: Sequence[int], tuples: Tuples) -> None:
        """From allowed tuples in any order. `sizes` are those of the domains."""
        self.tuples = distinct_rows(tuples, sizes)
        self._measure(sizes, len(self.tuples))

    def _measure(self, sizes: Sequence[int], count: int) -> None:
        self.sizes = tuple(sizes)
        self.count = count
        self.space = math.prod(sizes)
        """How many tuples the domains could form."""
        self.matrices_fit = len(sizes) == 2 and self.space <= min(MATRIX_CELL_LIMIT, 2**16 + 1024 * count)

    @classmethod
    def from_dense(cls, sizes: Sequence[int], dense: NDArray[np.bool_]) -> Relation:
        relation = cls.__new__(cls)
        relation.dense = np.ascontiguousarray(dense, dtype=np.bool_).reshape(-1)
        relation._measure(sizes, int(np.count_nonzero(dense)))
        return relation

    @classmethod
    def from_conflicts(cls, sizes: Sequence[int], conflicts: Tuples) -> Relation:
        relation = cls.__new__(cls)
        relation.conflicts = distinct_rows(conflicts, sizes)
        relation._measure(sizes, math.prod(sizes) - len(relation.conflicts))
        return relation

    @computed_once
    def tuples(self) -> Tuples:
        return true_cells(self.dense, self.sizes)

    @computed_once
    def conflicts(self) -> Tuples:
        return true_cells(~self.dense, self.sizes)

    @computed_once
    def dense(self) -> NDArray[np.bool_]:
        """Flat, in row-major order; `space` bytes."""
        allowed = "tuples" in vars(self)
        return marked_cells(self.tuples if allowed else self.conflicts, self.sizes, allowed)

    @computed_once
    def mask_bytes(self) -> int:
        return sum(self.sizes) * 8 * -(-self.count // 64)

    @property
    def masks_fit(self) -> bool:
        """Masks cost values times tuples, which is too much for a long table over wide domains."""
        return self.mask_bytes <= min(MASK_BYTES_LIMIT, 2**16 + 256 * self.count * len(self.sizes))

    @computed_once
    def masks(self) -> NDArray[np.uint64]:
        return value_masks(self.tuples, self.sizes)

    @computed_once
    def matrices(self) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
        """For each position of a binary relation, a row for each of its values: the bit set of its partners."""
        return bit_matrices(self.dense, *self.sizes)

    def value_counts(self, position: int) -> NDArray[np.int64]:
        """How many allowed tuples hold each value."""
        size = self.sizes[position]
        if "tuples" in vars(self):
            return column_counts(self.tuples, position, size, 0, 1)
        if "conflicts" in vars(self):
            return column_counts(self.conflicts, position, size, self.space // size, -1)
        return dense_counts(self.dense, size, math.prod(self.sizes[position + 1 :]))

    def projection(self, positions: Sequence[int]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """A key for each distinct tuple on these positions, ascending, and how many allowed tuples have it.

        Keys are exact while the positions' space fits in 63 bits, and a good hash past that.
        """
        sizes = [self.sizes[position] for position in positions]
        space = math.prod(sizes)
        # Tuples that no algorithm has asked for are not kept.
        tuples = self.tuples if "tuples" in vars(self) else true_cells(self.dense, self.sizes)
        keys = row_keys(tuples, positions, sizes if space < 2**63 else [_MIXER] * len(sizes))
        if space > 4 * len(keys) + 1024:
            return np.unique(keys, return_counts=True)
        counts = np.bincount(keys)
        distinct = np.flatnonzero(counts)
        return distinct, counts[distinct]

    def allows(self, values: Sequence[int]) -> bool:
        """For programs that inspect a `Network`; the algorithms have quicker ways."""
        return bool((self.tuples == np.asarray(values)).all(axis=1).any())
