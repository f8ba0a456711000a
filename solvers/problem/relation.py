"""A set of tuples of value indexes, in whichever form an algorithm asks for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .rows import is_ascending, value_masks

Tuples: TypeAlias = NDArray[np.int32]

MASK_BYTES_LIMIT = 2**26
MATRIX_CELL_LIMIT = 2**22


def distinct_rows(rows: Tuples, sizes: Sequence[int]) -> Tuples:
    """In lexicographic order, without repeats."""
    rows = np.ascontiguousarray(rows, dtype=np.int32)
    if is_ascending(rows):
        return rows
    if math.prod(sizes) < 2**63:
        keys = np.zeros(len(rows), dtype=np.int64)
        for column, size in zip(rows.T, sizes, strict=True):
            keys *= size
            keys += column
        rows = rows[np.argsort(keys)]
    else:
        rows = rows[np.lexsort(rows.T[::-1])]
    return np.asarray(rows[np.concatenate([[True], (rows[1:] != rows[:-1]).any(axis=1)])])


def _cells(dense: NDArray[np.bool_], sizes: Sequence[int]) -> Tuples:
    """The true cells of a flat array. NumPy's own version stops at 64 dimensions."""
    keys = np.flatnonzero(dense)
    rows = np.empty((len(keys), len(sizes)), dtype=np.int32)
    for position in reversed(range(len(sizes))):
        keys, rows[:, position] = np.divmod(keys, sizes[position])
    return rows


def _packed(matrix: NDArray[np.bool_]) -> NDArray[np.uint64]:
    height, width = matrix.shape
    padded = np.zeros((height, -(-width // 64) * 64), dtype=np.bool_)
    padded[:, :width] = matrix
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


class Relation:
    """Immutable, and shared by the constraints that are equal but for their scopes. Forms are built on demand."""

    def __init__(self, sizes: Sequence[int], tuples: Tuples) -> None:
        """From allowed tuples in any order. `sizes` are those of the domains."""
        self.sizes = tuple(sizes)
        self.tuples = distinct_rows(tuples, sizes)
        self.count = len(self.tuples)

    @classmethod
    def from_dense(cls, sizes: Sequence[int], dense: NDArray[np.bool_]) -> Relation:
        relation = cls.__new__(cls)
        relation.sizes = tuple(sizes)
        relation.dense = dense.reshape(-1)
        relation.count = int(np.count_nonzero(dense))
        return relation

    @classmethod
    def from_conflicts(cls, sizes: Sequence[int], conflicts: Tuples) -> Relation:
        relation = cls.__new__(cls)
        relation.sizes = tuple(sizes)
        relation.conflicts = distinct_rows(conflicts, sizes)
        relation.count = relation.space - len(relation.conflicts)
        return relation

    @cached_property
    def space(self) -> int:
        """How many tuples the domains could form."""
        return math.prod(self.sizes)

    @cached_property
    def tuples(self) -> Tuples:
        return _cells(self.dense, self.sizes)

    @cached_property
    def conflicts(self) -> Tuples:
        return _cells(~self.dense, self.sizes)

    @cached_property
    def dense(self) -> NDArray[np.bool_]:
        """Flat, in row-major order; `space` bytes."""
        allowed = "tuples" in vars(self)
        rows = self.tuples if allowed else self.conflicts
        strides = np.cumprod([1, *self.sizes[:0:-1]])[::-1]
        dense = np.full(self.space, not allowed)
        dense[rows @ strides] = allowed
        return dense

    @cached_property
    def mask_bytes(self) -> int:
        return sum(self.sizes) * 8 * -(-self.count // 64)

    @property
    def masks_fit(self) -> bool:
        """Masks cost values times tuples, which is too much for a long table over wide domains."""
        return self.mask_bytes <= min(MASK_BYTES_LIMIT, 2**16 + 256 * self.count * len(self.sizes))

    @cached_property
    def masks(self) -> NDArray[np.uint64]:
        return value_masks(self.tuples, self.sizes)

    @cached_property
    def matrices_fit(self) -> bool:
        return len(self.sizes) == 2 and self.space <= min(MATRIX_CELL_LIMIT, 2**16 + 1024 * self.count)

    @cached_property
    def matrices(self) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
        """For each position of a binary relation, a row for each of its values: the bit set of its partners."""
        matrix = self.dense.reshape(self.sizes)
        return _packed(matrix), _packed(matrix.T)

    def value_counts(self, position: int) -> NDArray[np.int64]:
        """How many allowed tuples hold each value."""
        size = self.sizes[position]
        if "tuples" in vars(self):
            return np.bincount(self.tuples[:, position], minlength=size)
        if "conflicts" in vars(self):
            return self.space // size - np.bincount(self.conflicts[:, position], minlength=size)
        return np.asarray(self.dense.reshape(math.prod(self.sizes[:position]), size, -1).sum(axis=(0, 2)))

    def allows(self, values: Sequence[int]) -> bool:
        return bool((self.tuples == np.asarray(values)).all(axis=1).any())
