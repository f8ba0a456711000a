"""Recorded runs played back in turns, on all instances at once."""

from collections.abc import Sequence

import numpy as np

from .arrays import Flags, Floats, Indexes
from .losses import penalised
from .runs import Runs
from .timeline import NETWORK


class Recording:
    """What every playback of some runs starts from. An algorithm's seconds are its own, without the network's."""

    def __init__(self, runs: Runs) -> None:
        self.runs = runs
        self.rows = np.arange(len(runs))
        self.costs = dict(zip(runs.steps, np.nan_to_num(runs.costs).T, strict=True))
        self.presolved = dict(zip(runs.steps, (runs.step_status == "presolved").T, strict=True))
        self.kept = {step: _kept_shares(runs, step) for step in runs.steps}
        self.on_network = np.isin(runs.algorithms, runs.on_network)
        shared = np.outer(self.costs.get(NETWORK, np.zeros(len(runs))), self.on_network)
        self.needed = np.maximum(runs.needed - shared, 0)
        self.curves = None
        if (curves := runs.curves()) is not None:
            self.curves = curves._replace(seconds=np.maximum(curves.seconds - shared[:, :, None], 0))
        self.refuses_after = np.where(runs.status == "not_applicable", np.nan_to_num(runs.runtimes) - shared, np.inf)
        if NETWORK in runs.steps:
            too_large = runs.step_status[:, list(runs.steps).index(NETWORK)] == "memout"
            self.refuses_after[np.outer(too_large, self.on_network)] = 0


def _kept_shares(runs: Runs, step: str) -> Floats:
    """How much of a step's time is each algorithm's own run, which goes on from there. The step's features say so."""
    shares = np.zeros(runs.runtimes.shape)
    for column, algorithm in enumerate(runs.algorithms):
        if (name := f"{algorithm}_kept_share") in runs.steps[step]:
            shares[:, column] = np.clip(np.nan_to_num(runs.columns([name])[:, 0]), 0, 1)
    return shares


class Playback:
    """Pausing is free, and a run that crashed uses up its turns like one that timed out.

    Optimisers share their best solution. So once one is past its own first solution, it goes on from where its
    recorded run was last no better than the best of all.
    """

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.cutoff = recording.runs.cutoff
        self.clock, self.feature_seconds, self._saved = np.zeros((3, len(recording.rows)))
        self.finish = np.full(len(self.clock), np.inf)
        self.had = np.zeros(recording.needed.shape)
        self.kept = np.zeros(recording.needed.shape)
        """The part of `had` that steps have done."""
        self.paid = {step: np.zeros(len(self.clock), dtype=bool) for step in recording.costs}
        self._level = np.ones(len(self.clock))

    @property
    def running(self) -> Flags:
        return np.asarray(np.isinf(self.finish) & (self.clock <= self.cutoff))

    def losses(self) -> Floats:
        if self.recording.curves is None:
            return penalised(self.finish, self.cutoff, self.recording.runs.penalty)
        return np.asarray(self.cutoff - self._saved - self._level * np.maximum(self.cutoff - self.finish, 0))

    def measure(self, groups: Sequence[str], where: Flags) -> None:
        for step in self.recording.runs.with_required(groups):
            seconds = self._pay(step, where)
            self.feature_seconds += 0 if step == NETWORK else seconds
            done = seconds[:, None] * self.recording.kept[step]
            self.had += done
            self.kept += done

    def _pay(self, step: str, where: Flags) -> Floats:
        due = where & self.running & ~self.paid[step]
        seconds = np.where(due, self.recording.costs[step], 0)
        self.paid[step] |= due
        self.clock += seconds
        self.finish = np.where(due & self.recording.presolved[step], self.clock, self.finish)
        return seconds

    def run(self, columns: Indexes, seconds: Floats) -> Flags:
        """A turn on each instance that is still running, unless it has 0 seconds. Says which improved."""
        recording, cells = self.recording, (self.recording.rows, columns)
        if NETWORK in self.paid:
            self._pay(NETWORK, (seconds > 0) & recording.on_network[columns])
        turn = self.running & (seconds > 0)
        seconds = np.where(turn, np.minimum(seconds, 2 * self.cutoff), 0)
        improved = np.zeros(len(turn), dtype=bool) if recording.curves is None else self._descend(columns, seconds)
        left = np.maximum(recording.needed[cells] - self.had[cells], 0)
        self.finish = np.where(turn & (left <= seconds), self.clock + left, self.finish)
        self.clock += seconds
        self.had[cells] += seconds
        return improved

    def _descend(self, columns: Indexes, seconds: Floats) -> Flags:
        assert self.recording.curves is not None
        cells, before = (self.recording.rows, columns), self._level[:, None]
        times, levels = (each[cells] for each in self.recording.curves)
        had, first = self.had[cells], times[:, 0]
        started = (seconds > 0) & (had + seconds >= first)
        as_good = np.where((levels >= before) & np.isfinite(times), times, 0).max(axis=1)
        self.had[cells] += np.where(started, np.maximum(as_good - np.maximum(had, first), 0), 0)
        waits = np.maximum(times - self.had[cells][:, None], 0)
        reached = np.where(started[:, None] & (waits <= seconds[:, None]), levels, 1)
        after = np.minimum.accumulate(np.minimum(reached, before), axis=1)
        drops = -np.diff(after, axis=1, prepend=before)
        self._saved += (drops * np.maximum(self.cutoff - self.clock[:, None] - waits, 0)).sum(axis=1)
        self._level = after[:, -1]
        return np.asarray(self._level < before[:, 0])
