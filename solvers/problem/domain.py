"""A finite set of integers, held as intervals so that its cost does not follow its span."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from .caching import computed_once
from .terms import Intervals

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


class Domain(Intervals):
    """Immutable and hashable. A value's index is its rank."""

    def __init__(self, intervals: Iterable[tuple[int, int]]) -> None:
        """Take inclusive (low, high) pairs in any order; they may overlap."""
        merged: list[tuple[int, int]] = []
        for low, high in sorted(intervals):
            if low > high:
                continue
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        super().__init__(tuple(merged))
        self.size = sum(high - low + 1 for low, high in merged)

    @classmethod
    def between(cls, low: int, high: int) -> Domain:
        return cls._of_runs(((low, high),) if low <= high else (), max(0, high - low + 1))

    @classmethod
    def _of_runs(cls, intervals: tuple[tuple[int, int], ...], size: int) -> Domain:
        """They ascend, with a gap between any two."""
        domain = cls.__new__(cls)
        Intervals.__init__(domain, intervals)
        domain.size = size
        return domain

    @classmethod
    def of(cls, values: ArrayLike) -> Domain:
        ordered = np.sort(np.asarray(values, dtype=np.int64), axis=None)
        if not len(ordered):
            return cls([])
        gaps = np.flatnonzero(ordered[1:] - 1 > ordered[:-1])
        lows = [int(ordered[0]), *ordered[gaps + 1].tolist()]
        highs = [*ordered[gaps].tolist(), int(ordered[-1])]
        return cls._of_runs(tuple(zip(lows, highs, strict=True)), sum(highs) - sum(lows) + len(lows))

    @property
    def lowest(self) -> int:
        return self.intervals[0][0]

    @property
    def highest(self) -> int:
        return self.intervals[-1][1]

    @computed_once
    def values(self) -> NDArray[np.int64]:
        """Every value, ascending. Costs eight bytes a value, so avoid it where a domain may be wide."""
        return self.values_at(np.arange(self.size))

    @computed_once
    def _layout(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
        """Each interval's low end, high end and first index."""
        lows, highs = np.array(self.intervals, dtype=np.int64).reshape(-1, 2).T
        lengths = highs - lows + 1
        return lows, highs, np.cumsum(lengths) - lengths

    def values_at(self, indexes: ArrayLike) -> NDArray[np.int64]:
        ranks = np.asarray(indexes, dtype=np.int64)
        if len(self.intervals) == 1:
            return ranks + self.lowest
        lows, _, starts = self._layout
        interval = np.searchsorted(starts, ranks, side="right") - 1
        return np.asarray(ranks - starts[interval] + lows[interval])

    def indexes_of(self, values: ArrayLike) -> NDArray[np.int64]:
        """The index of each value, or -1 for one that is absent."""
        wanted = np.asarray(values, dtype=np.int64)
        if not self.size:
            return np.full(wanted.shape, -1, dtype=np.int64)
        lows, highs, starts = self._layout
        interval = np.searchsorted(lows, wanted, side="right") - 1
        inside = (interval >= 0) & (wanted <= highs[interval])
        return np.where(inside, wanted - lows[interval] + starts[interval], -1)

    def __and__(self, other: Domain) -> Domain:
        for inner, outer in ((self, other), (other, self)):
            if inner.size and len(outer.intervals) == 1:
                low, high = outer.intervals[0]
                if low <= inner.intervals[0][0] and inner.intervals[-1][1] <= high:
                    return inner
        common = []
        mine = theirs = 0
        while mine < len(self.intervals) and theirs < len(other.intervals):
            (low, high), (other_low, other_high) = self.intervals[mine], other.intervals[theirs]
            common.append((max(low, other_low), min(high, other_high)))
            if high < other_high:
                mine += 1
            else:
                theirs += 1
        return Domain(common)

    def __sub__(self, other: Domain) -> Domain:
        if not self.size:
            return self
        lows = [self.lowest, *(high + 1 for _, high in other.intervals)]
        highs = [*(low - 1 for low, _ in other.intervals), self.highest]
        return self & Domain(zip(lows, highs, strict=True))

    def __contains__(self, value: int) -> bool:
        if len(self.intervals) == 1:
            return self.intervals[0][0] <= value <= self.intervals[0][1]
        position = bisect_right(self.intervals, value, key=lambda interval: interval[0]) - 1
        return position >= 0 and value <= self.intervals[position][1]

    def __iter__(self) -> Iterator[int]:
        for low, high in self.intervals:
            yield from range(low, high + 1)

    def __reduce__(self) -> tuple[type[Domain], tuple[object]]:
        return Domain, (self.intervals,)

    def __repr__(self) -> str:
        return f"Domain({list(self.intervals)})"
