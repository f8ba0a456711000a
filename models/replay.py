"""The policy that really runs, with recorded runs for its arms."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .policy import TurnPolicy
from .schedule import Outline, Rank
from .timeline import FEATURES, Report, Timeline, Turn


class Record(NamedTuple):
    """Of one instance."""

    needed: Mapping[str, float]
    """Each algorithm's seconds. A run that crashed uses up its turns, like one that timed out."""
    features: Mapping[str, float]
    feature_seconds: float
    presolved: bool
    kept: Mapping[str, float]
    """The part of the features' time that was an algorithm's own run."""


def replay(model: Outline, ranking: Sequence[Rank], record: Record, cutoff: float) -> tuple[float, bool]:
    """When the instance is solved, and whether its features were paid for. An arm without a record refuses."""
    policy, timeline = TurnPolicy(model, lambda _: ranking), Timeline(record.features)
    clock = 0.0
    while clock <= cutoff and (turn := policy.next_turn(timeline)):
        if turn.algorithm == FEATURES:
            timeline.add(Report(turn, "measured"))
            if set(turn.groups).isdisjoint(model.feature_groups):
                continue
            clock += record.feature_seconds
            if record.presolved:
                return clock, True
            for algorithm, seconds in record.kept.items():
                share = {f"{algorithm}_kept_share": seconds / record.feature_seconds}
                timeline.add(Report(Turn(algorithm, seconds, "probe"), "paused", features=share))
        elif turn.algorithm not in record.needed:
            timeline.add(Report(turn, "refused"))
        elif (left := max(0, record.needed[turn.algorithm] - timeline.had(turn.algorithm))) <= turn.seconds:
            return clock + left, any(timeline.measurements[group] for group in model.feature_groups)
        else:
            clock += turn.seconds
            timeline.add(Report(turn, "paused"))
    return math.inf, bool(timeline.measurements)
