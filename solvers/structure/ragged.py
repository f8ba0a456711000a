"""Many lists of integers in two flat arrays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from . import _ragged
from .limits import Meter

Scopes: TypeAlias = Sequence[Sequence[int]]
Integers: TypeAlias = NDArray[np.integer[Any]]


class Ragged:
    """Row i is `items[starts[i]:starts[i + 1]]`. Indexing and iteration give tuples."""

    def __init__(self, starts: Integers, items: Integers) -> None:
        self.starts: NDArray[np.int64] = np.ascontiguousarray(starts, dtype=np.int64)
        self.items: NDArray[np.int32] = np.ascontiguousarray(items, dtype=np.int32)

    @classmethod
    def of_lengths(cls, lengths: Integers, items: Integers) -> Ragged:
        starts = np.zeros(len(lengths) + 1, dtype=np.int64)
        np.cumsum(lengths, out=starts[1:])
        return cls(starts, items)

    @classmethod
    def of_pairs(cls, row_count: int, rows: Integers, items: Integers, budget: Budget | None = None) -> Ragged:
        """Put each item in its row, of which there are at least `row_count`. Rows are ascending, without repeats."""
        places, members = np.ascontiguousarray(rows, dtype=np.int32), np.ascontiguousarray(items, dtype=np.int32)
        if len(places) != len(members) or places.min(initial=0) < 0:
            raise ValueError("each item needs a row, numbered from 0")
        row_count = max(row_count, int(places.max(initial=-1)) + 1)
        return cls(*_ragged.group(row_count, places, members, Meter("grouping", budget)))

    @classmethod
    def of_scopes(cls, scopes: Scopes, variable_count: int | None = None) -> Ragged:
        """Each scope, ascending. The kernels trust what has passed through here."""
        lengths = np.fromiter(map(len, scopes), dtype=np.int64, count=len(scopes))
        items = np.fromiter(chain.from_iterable(scopes), dtype=np.int32)
        check_range(items, variable_count, "variable")
        return cls.of_pairs(len(scopes), np.repeat(np.arange(len(scopes)), lengths), items)

    @property
    def lengths(self) -> NDArray[np.int64]:
        return self.starts[1:] - self.starts[:-1]

    @property
    def owners(self) -> NDArray[np.int32]:
        """The row of each item."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.lengths)

    def transposed(self, item_count: int = 0) -> Ragged:
        """For each item, the rows that hold it."""
        return Ragged.of_pairs(item_count, self.items, self.owners)

    def select(self, rows: Integers) -> Ragged:
        lengths = self.starts[rows + 1] - self.starts[rows]
        shifts = self.starts[rows] - (np.cumsum(lengths) - lengths)
        return Ragged.of_lengths(lengths, self.items[np.repeat(shifts, lengths) + np.arange(lengths.sum())])

    def common(self, rows: Sequence[int]) -> NDArray[np.int32]:
        """The items that all these rows hold. The rows must be ascending."""
        shortest, *others = sorted([self.items[self.starts[row] : self.starts[row + 1]] for row in rows], key=len)
        for other in others:
            shortest = shortest[other.take(other.searchsorted(shortest), mode="clip") == shortest]
        return shortest

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, row: int) -> tuple[int, ...]:
        row = range(len(self))[row]
        return tuple(self.items[self.starts[row] : self.starts[row + 1]].tolist())

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        for start, end in pairwise(self.starts.tolist()):
            yield tuple(self.items[start:end].tolist())


def check_range(items: Integers, count: int | None, noun: str) -> None:
    if items.size and (items.min() < 0 or (count is not None and items.max() >= count)):
        raise ValueError(f"there is no {noun} number {items.min() if items.min() < 0 else items.max()}")
