"""What the rounds would have taken on recorded runs, for all instances at once: training tries hundreds of settings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Indexes
from .playback import Playback, Recording
from .runs import Runs
from .schedule import Policy, turns

_RESAMPLES = 2000


class Opening(NamedTuple):
    groups: Sequence[str]
    starters: Indexes


class Replay:
    """Rankings of the instances of `runs`, whose first algorithm is the single best, ready to try policies on.

    It leaves out what only the real policy knows of: guests, refusals, rewards, and turns that wait for a set-up.
    """

    def __init__(
        self,
        runs: Runs | Recording,
        groups: Sequence[str],
        order: Indexes,
        predicted: Floats,
        odds: Floats,
        opening: Opening | None = None,
    ) -> None:
        self.recording = runs if isinstance(runs, Recording) else Recording(runs)
        self.runs = self.recording.runs
        self.groups = groups
        self.order = order
        self.odds = np.take_along_axis(odds, order, axis=1)
        self.predicted = np.take_along_axis(predicted, order[:, :1], axis=1)[:, 0]
        self.opening = opening or Opening((), np.zeros(len(order), dtype=np.intp))

    def distinct(self, policies: Iterable[Policy]) -> list[Policy]:
        """Without those that weigh doubt, if the rankings came with no odds."""
        return [policy for policy in policies if not policy.doubt or self.odds.any()]

    def losses(self, policy: Policy) -> Floats:
        if self.runs.qualities is not None:
            return np.take_along_axis(self.runs.losses, self.order[:, :1], axis=1)[:, 0]
        return self.play(policy).losses()

    def smoothed(self, policy: Policy) -> Floats:
        """With a penalty that rises over the cut-off's second half, so that no one narrow escape decides a choice."""
        if not self.runs.is_timed:
            return self.losses(policy)
        cutoff = self.runs.cutoff
        finish = np.minimum(self.play(policy).finish, cutoff)
        late = np.clip(2 * finish / cutoff - 1, 0, 1)
        return np.asarray((1 - late) * finish + late * self.runs.penalty * cutoff)

    def play(self, policy: Policy) -> Playback:
        playback = Playback(self.recording)
        affordable = self.runs.affordable(policy.network_seconds)

        def measure(groups: Sequence[str]) -> None:
            playback.measure([group for group in groups if not self.runs.needs_network(group)], ~affordable)
            playback.measure(groups, affordable)

        measure(self.opening.groups)
        playback.run(self.opening.starters, np.full(len(self.order), policy.first_seconds))
        measure(self.groups)
        ahead = np.take_along_axis(playback.kept, self.order, axis=1)
        for place, seconds in turns(policy, self.predicted, self.odds, self.runs.cutoff, ahead):
            if not playback.running.any():
                break
            playback.run(self.order[:, place], seconds)
        return playback


def fixed_shares(recording: Recording, shares: Floats, policy: Policy, starter: int = 0) -> tuple[Replay, Policy]:
    """What gives every instance the same shares after the starter's first run, in the shortest rounds of the policy."""
    order, rows = np.argsort(-shares, kind="stable"), (len(recording.runs), 1)
    odds, opening = np.tile(shares / shares.max(), rows), Opening((), np.full(rows[0], starter))
    replay = Replay(recording, (), np.tile(order, rows), np.zeros(odds.shape), odds, opening)
    return replay, replace(policy, rivals=int((shares > 0).sum()) - 1, share=0, doubt=1)


def gap_closed(single_best: Floats, selector: Floats, virtual_best: Floats) -> float | None:
    """The share of the distance from the single best to a perfect choice that is covered; None if there is none."""
    gap = float((single_best - virtual_best).sum())
    return float((single_best - selector).sum()) / gap if gap > 0 else None


def gap_interval(
    single_best: Floats, selector: Floats, virtual_best: Floats, units: Indexes
) -> tuple[float, float] | None:
    """A 95% bootstrap interval for the gap closed. Instances of one unit, numbered from zero, are drawn together."""
    gains, gaps = np.bincount(units, single_best - selector), np.bincount(units, single_best - virtual_best)
    random = np.random.default_rng(0)
    draws = (random.integers(len(gaps), size=len(gaps)) for _ in range(_RESAMPLES))
    ratios = [gains[drawn].sum() / gap for drawn in draws if (gap := gaps[drawn].sum()) > 0]
    if not ratios or len(gaps) < 2:
        return None
    low, high = np.quantile(ratios, [0.025, 0.975])
    return float(low), float(high)
