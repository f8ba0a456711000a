"""Who runs when. The solver follows these turns unless it steers, and evaluation simulates the very same."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .arrays import Floats

_GROWTH = 1.5
# Bounds on the first choice's first turn, as shares of the training cut-off. Shorter turns would be all overhead;
# longer ones would leave the runner-up no time just where the first choice looks hopeless.
_SHORTEST, _LONGEST = 1 / 500, 1 / 8


@dataclass(frozen=True)
class Policy:
    first_seconds: float = 0.0  # the single best algorithm's run before any feature is computed
    rivals: int = 0  # how many algorithms after the first choice get turns
    patience: float = 1.0  # the first choice's first turn, as a multiple of its predicted time
    share: float = 0.25  # the runner-up's turn, as a share of the first choice's
    decay: float = 1.0  # each later rival's turn, as a share of the one before
    doubt: float = 0.0  # a rival's turn is at least this, times its odds against the first choice, as a share

    def rival_share(self, place: int, odds: Floats) -> Floats:
        """The time that a place in the ranking is due, as a share of the first choice's."""
        return np.maximum(self.share * self.decay ** (place - 1), self.doubt * odds)

    def describe(self) -> str:
        first = f"the single best algorithm for {self.first_seconds:.3g} s, then " if self.first_seconds else ""
        if not self.rivals:
            return f"{first}the first choice to the end"
        others = f", and the next {self.rivals - 1} each {self.decay:.0%} of the one before" if self.rivals > 1 else ""
        doubt = f", or up to {self.doubt:.0%} where the forests' vote is close" if self.doubt else ""
        return (
            f"{first}the first choice; past {self.patience:g} × its predicted time, "
            f"the runner-up gets turns {self.share:.0%} as long as its own{others}{doubt}"
        )


def turns(
    policy: Policy, predicted: Floats, odds: Floats, cutoff: float, ahead: Floats | None = None
) -> Iterator[tuple[int, Floats]]:
    """The turns after the features, without end: a place in the ranking, and its seconds on each instance.

    `predicted` holds the first choice's predicted seconds on each instance, and `odds` those of each place in its
    ranking. Time is best shared by the chance of being the one that finishes. The seconds that a rival is `ahead`
    from a probe count as its first turns.
    """
    rivals = min(policy.rivals, odds.shape[1] - 1)
    if not rivals:
        yield from itertools.repeat((0, np.full(len(predicted), math.inf)))
    seconds = np.clip(policy.patience * predicted, _SHORTEST * cutoff, _LONGEST * cutoff)
    ahead = np.zeros(odds.shape) if ahead is None else ahead.copy()
    while True:
        yield 0, seconds
        for place in range(1, rivals + 1):
            due = policy.rival_share(place, odds[:, place]) * seconds
            had = np.minimum(due, ahead[:, place])
            ahead[:, place] -= had
            yield place, due - had
        seconds = seconds * _GROWTH
