"""What the rounds would have taken on recorded runs, for all instances at once: training tries hundreds of settings."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from .arrays import Floats, Indexes
from .replay import Record
from .runs import PENALTY, Runs, penalised
from .schedule import Policy, turns

_RESAMPLES = 2000


def _kept_shares(runs: Runs, step: str) -> Floats:
    """How much of a step's time is each algorithm's own run, which goes on from there. The step's features say so."""
    shares = np.zeros(runs.needed.shape)
    for column, algorithm in enumerate(runs.algorithms):
        if (name := f"{algorithm}_kept_share") in runs.steps[step]:
            shares[:, column] = np.clip(np.nan_to_num(runs.columns([name])[:, 0]), 0, 1)
    return shares


class Replay:
    """Rankings of the instances of `runs`, whose first algorithm is the single best, ready to try policies on."""

    def __init__(self, runs: Runs, groups: Sequence[str], order: Indexes, predicted: Floats, odds: Floats) -> None:
        self.order = order
        self.odds = np.take_along_axis(odds, order, axis=1)
        self.cutoff = runs.cutoff
        self.first_needs = runs.needed[:, 0]
        self.predicted = np.take_along_axis(predicted, order[:, :1], axis=1)[:, 0]
        self.feature_seconds = np.zeros(len(runs))
        self.presolved = np.zeros(len(runs), dtype=bool)
        done = np.zeros(runs.needed.shape)
        for step in runs.with_required(groups):
            column = list(runs.steps).index(step)
            seconds = np.where(self.presolved, 0, np.nan_to_num(runs.costs[:, column]))
            self.feature_seconds += seconds
            self.presolved |= runs.step_status[:, column] == "presolved"
            done += seconds[:, None] * _kept_shares(runs, step)
        self.done = done
        self.ahead = np.take_along_axis(done, order, axis=1)
        self.ranked_needs = np.take_along_axis(runs.needed, order, axis=1) - self.ahead

    def records(self, runs: Runs, feature_names: Sequence[str], whole: Runs) -> Iterator[Record]:
        """The same facts, for a replay of each instance turn by turn. `whole` has the runs of any guests too."""
        columns = whole.needed, runs.columns(feature_names), self.feature_seconds, self.presolved, self.done
        for needed, features, seconds, presolved, done in zip(*(each.tolist() for each in columns), strict=True):
            kept = {name: share for name, share in zip(runs.algorithms, done, strict=True) if share}
            values = dict(zip(feature_names, features, strict=True))
            yield Record(dict(zip(whole.algorithms, needed, strict=True)), values, seconds, presolved, kept)

    def distinct(self, policies: Iterable[Policy]) -> list[Policy]:
        """Without those that weigh doubt, if the rankings came with no odds."""
        return [policy for policy in policies if not policy.doubt or self.odds.any()]

    def par10(self, policy: Policy, trained_cutoff: float | None = None) -> Floats:
        return penalised(self.finish(policy, trained_cutoff), self.cutoff)

    def smoothed(self, policy: Policy) -> Floats:
        """PAR10 whose penalty rises over the cut-off's second half, so that no one narrow escape decides a choice."""
        finish = self.finish(policy)
        late = np.clip(2 * np.minimum(finish, self.cutoff) / self.cutoff - 1, 0, 1)
        return np.asarray((1 - late) * np.minimum(finish, self.cutoff) + late * PENALTY * self.cutoff)

    def finish(self, policy: Policy, trained_cutoff: float | None = None) -> Floats:
        """When each instance is solved. A run that crashed is taken to use up its turns, like one that timed out."""
        clock = policy.first_seconds + self.feature_seconds
        finish = np.where(self.presolved, clock, np.inf)
        if policy.first_seconds:
            finish = np.where(self.first_needs <= policy.first_seconds, self.first_needs, finish)
        remaining = np.maximum(self.ranked_needs - policy.first_seconds * (self.order == 0), 0)
        for place, seconds in turns(policy, self.predicted, self.odds, trained_cutoff or self.cutoff, self.ahead):
            running = np.isinf(finish) & (clock <= self.cutoff)
            if not running.any():
                break
            finish = np.where(running & (remaining[:, place] <= seconds), clock + remaining[:, place], finish)
            clock = clock + seconds
            remaining[:, place] -= np.minimum(seconds, 2 * self.cutoff)
        return finish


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
