"""The short turns that features are read from, and the reading."""

from __future__ import annotations

from typing import Any

from portfolio import features
from portfolio.features import PAIRED_GROUP, PROBE_SECONDS, PROBES
from portfolio.models import Limit, Probe, Turn
from portfolio.solvers import Engine

from .engines import SET_UP_SECONDS_PER_CONSTRAINT


def plain_probe(task: str, group: str, constraints: int, opens: bool) -> Probe:
    """On a large problem, whoever is running then gets as long as a change would cost, before that is paid."""
    spec = PROBES[task][group].algorithm
    return Probe(group, ((spec, PROBE_SECONDS), (spec, SET_UP_SECONDS_PER_CONSTRAINT * constraints)), opens=opens)


def pace_probe() -> Probe:
    """The paired probe of the task `minimal`."""
    pace = features.pace
    halves = 2 * [("pertuple", pace.PER_TUPLE_SECONDS / 2)] + 2 * [("allsol", pace.ALL_SOLUTIONS_SECONDS / 2)]
    further = [("allsol", multiple * pace.ALL_SOLUTIONS_SECONDS) for multiple in pace.FURTHER_TURNS]
    return Probe(PAIRED_GROUP, tuple(halves), tuple(further), Limit("allsol_last_log_gain", pace.LEAST_LOG_GAIN))


class Gauges:
    """They read a finished turn for the groups that it was to measure."""

    def __init__(self, task: str, steered: bool = False) -> None:
        self._unread = dict(PROBES.get(task, {}))
        self._paces: features.PaceGauge | None = None
        self._steered = steered

    def read(self, turn: Turn, worker: Any, engine: Engine) -> dict[str, float]:
        found: dict[str, float] = {}
        for group in turn.groups:
            if group in self._unread:
                found |= self._unread.pop(group).read(worker, engine)
            elif group == PAIRED_GROUP:
                self._paces = self._paces or features.PaceGauge()
                self._paces.add(turn.algorithm, worker, turn.seconds)
                found |= self._paces.forecast() if self._steered and self._paces.ready else self._paces.seen
        return found
