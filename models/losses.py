"""What a run costs: its time with a penalty for failing, or the area under an optimiser's distance to the best."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .arrays import Floats

PENALTY = 10
Steps: TypeAlias = Sequence[Sequence[float]]
"""Of one run: the seconds and the cost of each better solution, in order."""

UNPROVED, WORST_SOLUTION = 0.25, 0.75
"""The level of a run that has the best known solution, and of one with the worst. It is 1 with none, 0 once proved."""


def penalised(seconds: Floats, cutoff: float, penalty: float = PENALTY) -> Floats:
    """PAR10, by default: whatever is not done by the cut-off counts as ten cut-offs."""
    return np.where(seconds <= cutoff, seconds, penalty * cutoff)


def level(costs: Floats, best: float) -> Floats:
    """From Berthold's (2013) primal gap. Its root is taken, since the last percent is what tells solvers apart."""
    largest = np.maximum(np.maximum(np.abs(costs), abs(best)), 1e-300)
    gaps = np.minimum(np.abs(costs - best) / largest, 1)
    return np.asarray(UNPROVED + (WORST_SOLUTION - UNPROVED) * np.sqrt(gaps))


class Curves(NamedTuple):
    """By instance, algorithm and step: when a run's level fell, and to what. Unused steps come at infinity."""

    seconds: Floats
    levels: Floats

    @classmethod
    def of(cls, improvements: Sequence[Sequence[Steps]], needed: Floats, cutoff: float) -> "Curves":
        shape = *needed.shape, 1 + max((len(steps) for row in improvements for steps in row), default=0)
        curves = cls(np.full(shape, np.inf), np.zeros(shape))
        for row, runs in enumerate(improvements):
            best = min((steps[-1][1] for steps in runs if steps), default=0)
            for column, steps in enumerate(runs):
                seconds, costs = np.reshape([step for step in steps if step[0] <= cutoff], (-1, 2)).T
                curves.seconds[row, column, : len(seconds) + 1] = *seconds, needed[row, column]
                curves.levels[row, column, : len(seconds)] = level(costs, best)
        return curves

    def integrals(self, cutoff: float) -> Floats:
        """The primal integral of each run, in seconds."""
        drops = -np.diff(self.levels, axis=2, prepend=1)
        return np.asarray(cutoff - (drops * np.maximum(cutoff - self.seconds, 0)).sum(axis=2))
