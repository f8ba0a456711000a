"""Preprocessing: clauses on fewer variables, whose solutions match those of the given ones one to one."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..structure.ragged import Ragged
from .clauses import Clauses
from .eliminating import eliminate
from .shortening import remainder, subsume, vivify
from .sweeping import Sweeper

LEAST_WORK = 10**7
WORK_A_LITERAL = 300
MOST_WORK = 3 * 10**8
MOST_ROUNDS = 4


class Simplifier:
    """A `shared` variable is in a constraint that is no clause, so it must stay."""

    def __init__(self, engine: Engine, clauses: Ragged, shared: NDArray[np.bool_], shown: NDArray[np.bool_]) -> None:
        self.engine, self.shared, self.shown = engine, shared, shown
        self.equals = np.arange(0, 2 * len(shared), 2, dtype=np.int32)
        """By variable, the literal that stands for its literal 0."""
        self.present = np.ones(len(shared), dtype=np.bool_)
        self.clauses = remainder(Clauses(len(shared), clauses))

    @property
    def counted(self) -> NDArray[np.bool_]:
        """The variables that stand for a shown one."""
        return np.bincount(self.equals[self.shown] >> 1, minlength=len(self.shown)) > 0

    @property
    def _work(self) -> int:
        """For each step. Large groups of alternatives have very many pairs, and little to find among them."""
        lengths = self.clauses.lengths
        return min(LEAST_WORK + 30 * len(lengths) + WORK_A_LITERAL * int(lengths[lengths > 2].sum()), MOST_WORK)

    def run(self, keep_shown: bool) -> None:
        self._shorten(vivifying=False)
        self._sweep()
        for _ in range(MOST_ROUNDS):
            before = len(self.clauses.items)
            self._shorten(vivifying=True)
            self._eliminate(keep_shown)
            if len(self.clauses.items) > 0.9 * before:
                break
        self.clauses = remainder(Clauses(len(self.shared), self.clauses))

    def _shorten(self, vivifying: bool) -> None:
        clauses = subsume(self.engine, self.clauses, self._work)
        # Of clauses that imply each other, the long ones should be the ones to go.
        store = Clauses(len(self.shared), clauses.select(np.argsort(-clauses.lengths, kind="stable")))
        if vivifying:
            vivify(self.engine, store, self._work)
        self.clauses = remainder(store)

    def _sweep(self) -> None:
        store = Clauses(len(self.shared), self.clauses)
        long = self.clauses.select(np.flatnonzero(self.clauses.lengths > 1))
        equals = Sweeper(self.engine, store, np.unique(long.items >> 1).tolist(), self._work).run()
        self.clauses = remainder(store)
        fixed = np.zeros_like(self.shared)
        fixed[self.clauses.items[self.clauses.starts[:-1][self.clauses.lengths == 1]] >> 1] = True
        merged = (equals >> 1 != np.arange(len(equals))) & ~fixed & ~fixed[equals >> 1]
        # A shared member takes over from a leader that is not.
        heirs = np.arange(0, 2 * len(equals), 2, dtype=np.int32)
        anchors = np.flatnonzero(merged & self.shared & ~self.shared[equals >> 1])
        heirs[equals[anchors] >> 1] = 2 * anchors + (equals[anchors] & 1)
        self.equals = np.where(merged & ~self.shared, heirs[equals >> 1] ^ (equals & 1), heirs)
        self.present = self.equals >> 1 == np.arange(len(equals))
        if not self.present.all():
            self.clauses = _substituted(self.clauses, self.equals)

    def _eliminate(self, keep_shown: bool) -> None:
        counted = self.counted
        movable = ~self.shared & ~(counted & keep_shown)
        if movable[self.clauses.items >> 1].any():
            self.clauses, gone = eliminate(self.clauses, movable, counted, self.engine.budget)
            self.present[gone] = False


def _substituted(clauses: Ragged, equals: NDArray[np.int32]) -> Ragged:
    """Without repeated literals, or clauses that hold a literal and its opposite."""
    result = Ragged.of_pairs(len(clauses), clauses.owners, equals[clauses.items >> 1] ^ (clauses.items & 1))
    owners = result.owners
    opposed = (result.items[1:] ^ 1 == result.items[:-1]) & (owners[1:] == owners[:-1])
    return result.select(np.flatnonzero(np.bincount(owners[1:][opposed], minlength=len(result)) == 0))
