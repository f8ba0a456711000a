"""Decision trees as flat arrays, walked by NumPy alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .arrays import Flags, Floats, Indexes, Singles

LEAF = -1
# Walkers (rows times trees) moved at once: few enough for the arrays to stay in the cache.
_WALKERS = 1 << 15


@dataclass(frozen=True, eq=False)
class Trees:
    """The nodes of several trees, one tree after another. A child always comes after its parent.

    `feature` and `children` may have any signed type: read from a file, they stay as narrow as they were there.
    """

    sizes: Indexes  # per tree: its number of nodes
    feature: Indexes  # per node: the column that it tests, or LEAF
    threshold: Singles  # per split: a value up to this goes left
    missing_left: Flags  # per split
    children: Indexes  # per split: how many nodes further on its left and right child are
    values: Singles  # per leaf: a row of outputs

    def check(self, columns: int, outputs: int) -> None:
        """Raise ValueError unless every walk ends at a leaf of its own tree."""
        nodes = len(self.feature)
        if self.sizes.ndim != 1 or self.feature.ndim != 1 or not len(self.sizes):
            raise ValueError("the trees have no nodes")
        if self.sizes.min() < 1 or self.sizes.sum() != nodes:
            raise ValueError("the trees' sizes do not match their nodes")
        if self.feature.min() < LEAF or int(self.feature.max()) >= columns:
            raise ValueError("a tree tests a feature that the model does not list")
        is_split = self.feature != LEAF
        splits = np.count_nonzero(is_split)
        shapes = self.threshold.shape, self.missing_left.shape, self.children.shape, self.values.shape
        if shapes != ((splits,), (splits,), (splits, 2), (nodes - splits, outputs)):
            raise ValueError("the trees' arrays differ in length")
        room = np.repeat(self.sizes.cumsum().astype(np.int32), self.sizes)
        room -= np.arange(nodes, dtype=np.int32)
        if (self.children < 1).any() or (self.children >= room[is_split][:, None]).any():
            raise ValueError("a node's child is not further down its tree")
        if np.isnan(self.threshold).any() or not np.isfinite(self.values).all():
            raise ValueError("a tree holds a value that is not a number")

    @cached_property
    def slot(self) -> NDArray[np.int32]:
        """Per node: its position among the splits, or among the leaves."""
        slot = np.empty(len(self.feature), dtype=np.int32)
        for kind in (self.feature == LEAF, self.feature != LEAF):
            slot[kind] = np.arange(np.count_nonzero(kind), dtype=np.int32)
        return slot

    def means(self, features: Singles, forests: int = 1) -> Floats:
        """Outputs by row, forest and output, the trees being so many forests of equal size."""
        means = np.empty((len(features), forests, self.values.shape[1]))
        batch = max(1, _WALKERS // len(self.sizes))
        for start in range(0, len(features), batch):
            rows = features[start : start + batch]
            values = self.values[self._leaves(rows)].reshape(len(rows), forests, -1, self.values.shape[1])
            means[start : start + batch] = values.mean(axis=2, dtype=np.float64)
        return means

    def _leaves(self, features: Singles) -> NDArray[np.int32]:
        reached = np.tile(self.sizes.cumsum() - self.sizes, len(features))
        row_start = np.repeat(np.arange(len(features)) * features.shape[1], len(self.sizes))
        cells, children = features.ravel(), self.children.ravel()
        has_missing = np.isnan(cells).any()
        walking = np.flatnonzero(self.feature[reached] != LEAF)
        while len(walking):
            nodes = reached.take(walking)
            splits = self.slot.take(nodes)
            values = cells.take(row_start.take(walking) + self.feature.take(nodes))
            right = values > self.threshold.take(splits)
            if has_missing:
                right |= np.isnan(values) & ~self.missing_left.take(splits)
            nodes += children.take(2 * splits + right)
            reached[walking] = nodes
            walking = walking.compress(self.feature.take(nodes) != LEAF)
        return self.slot.take(reached)
