"""The turns of one run so far: all that a policy knows of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

Features: TypeAlias = Mapping[str, float]

FEATURES = "features"
"""The arm that computes feature groups."""
NETWORK = "network"
"""The step that builds what several algorithms and feature groups need."""
EXPECTED_NETWORK = "log_network_seconds"
"""The feature that says how long that step is expected to take."""
MOST_ENTRIES = 1000
NOTHING: Features = MappingProxyType({})


class Turn(NamedTuple):
    algorithm: str
    seconds: float
    stage: str = "ranked"
    """`opening`, `first`, `probe`, `features`, `ranked`, `guest` or `spare`: the policy's rule that gave the turn."""
    groups: tuple[str, ...] = ()
    """The feature groups that it is to measure."""
    choice: str = ""
    """The model's first choice at that time, once it has been asked."""


class Report(NamedTuple):
    turn: Turn
    outcome: str
    """`solved`, `refuted`, `optimal`, `improved`, `paused`, `measured`, `refused` or `stopped`."""
    seconds: float = 0
    """By the clock. A policy counts the turn's own seconds, so that a run can be repeated."""
    features: Features = NOTHING
    ran: str = ""
    """The algorithm that did the work, if the arm passed it on."""
    remark: str = ""


class Timeline:
    """It keeps totals, so that a policy costs no more as a run grows long."""

    def __init__(self, features: Features | None = None) -> None:
        self.features = dict(features or {})
        self.entries: list[dict[str, Any]] = []
        """As results show them. Turns in a row that paused the same algorithm, or measured, are one entry."""
        self.last: Report | None = None
        self.running: set[str] = set()
        self.refusals: dict[str, str] = {}
        self.measurements: Counter[str] = Counter()
        """For each feature group, how many turns have measured it."""
        self.starter = ""
        """The choice of the model's opening."""
        self.choices: list[str] = []
        """The model's first choice, and each change of it."""
        self.first_asked_with: Features = {}
        self._given: dict[str, dict[str, float]] = {}
        self._improving: dict[str, float] = {}

    def had(self, algorithm: str, *stages: str) -> float:
        """The seconds of its finished turns in these stages, or in all."""
        given = self._given.get(algorithm, {})
        return sum(given.get(stage, 0) for stage in stages or given)

    def given(self, stage: str) -> list[str]:
        """Those that have had a turn in that stage."""
        return [algorithm for algorithm, stages in list(self._given.items()) if stage in stages]

    def improving(self, algorithm: str) -> float:
        """The seconds of its turns that found a better solution."""
        return self._improving.get(algorithm, 0)

    def begin(self, turn: Turn) -> Turn:
        self.running.add(turn.algorithm)
        if turn.stage in ("opening", "first"):
            self.starter = self.starter or turn.choice
        elif turn.choice and self.choices[-1:] != [turn.choice]:
            self.first_asked_with = self.first_asked_with if self.choices else dict(self.features)
            self.choices.append(turn.choice)
        return turn

    def add(self, report: Report) -> None:
        turn, self.last = report.turn, report
        self.running.discard(turn.algorithm)
        self.features.update(report.features)
        self.measurements.update(turn.groups)
        if report.outcome == "refused":
            self.refusals[turn.algorithm] = report.remark
        else:
            given = self._given.setdefault(turn.algorithm, {})
            given[turn.stage] = given.get(turn.stage, 0) + turn.seconds
        if report.outcome == "improved":
            self._improving[turn.algorithm] = self.improving(turn.algorithm) + turn.seconds
        self._enter(report.ran or turn.algorithm, report.seconds, report.outcome)

    def _enter(self, algorithm: str, seconds: float, outcome: str) -> None:
        entries = self.entries
        repeats = entries and (entries[-1]["algorithm"], entries[-1]["outcome"]) == (algorithm, outcome)
        if repeats and outcome in ("paused", "measured"):
            seconds += entries.pop()["seconds"]
        entries.append({"algorithm": algorithm, "seconds": round(seconds, 6), "outcome": outcome})
        if len(entries) > MOST_ENTRIES:
            totals: dict[str, float] = {}
            for entry in entries[: MOST_ENTRIES // 2]:
                totals[entry["algorithm"]] = totals.get(entry["algorithm"], 0) + entry["seconds"]
            entries[: MOST_ENTRIES // 2] = [
                {"algorithm": name, "seconds": round(total, 6), "outcome": "merged"} for name, total in totals.items()
            ]
