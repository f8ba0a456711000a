"""The policy that really runs, with recorded runs for its arms."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from .model import Model
from .playback import Playback, Recording
from .policy import TurnPolicy
from .runs import Runs
from .schedule import Rank
from .timeline import FEATURES, Features, Report, Timeline, Turn


def recorded_groups(model: Model, runs: Runs) -> list[str]:
    """By their features too, since other runs may group the same features under other names."""
    wanted = set(model.feature_names)
    return [step for step, names in runs.steps.items() if step in model.feature_groups or wanted & set(names)]


def _policies(model: Model, runs: Runs) -> list[TurnPolicy]:
    """An algorithm without runs is absent."""
    opening = model.opening or model
    rankings = [each.rankings(runs.columns(each.feature_names)) for each in (model, opening)]
    named = {*model.algorithms, *(guest.algorithm for guest in model.policy.guests or ())}
    common = TurnPolicy(model.outline, lambda _: (), absent=frozenset(named - set(runs.algorithms)))
    common = common._replace(on_network=frozenset([*runs.on_network, *filter(runs.needs_network, runs.steps)]))
    return [
        common._replace(rank=_always(later), rank_opening=_always(first))
        for later, first in zip(*rankings, strict=True)
    ]


def _always(ranking: list[Rank]) -> Callable[[Features], list[Rank]]:
    return lambda _: ranking


def replay(model: Model, runs: Runs) -> Playback:
    """Play every instance to its end or to the cut-off. `runs` must hold only the features that the model affords."""
    playback, policies = Playback(Recording(runs)), _policies(model, runs)
    timelines = [Timeline(dict(zip(runs.feature_names, row, strict=True))) for row in runs.features.tolist()]
    groups = {
        group: [group] if set(each.feature_groups) <= set(runs.steps) else recorded_groups(each, runs)
        for each in filter(None, (model.opening, model))
        for group in each.feature_groups
    }
    live = playback.recording.rows.tolist()
    while turns := {row: turn for row in live if (turn := policies[row].next_turn(timelines[row]))}:
        _measure(playback, timelines, {row: turn for row, turn in turns.items() if turn.algorithm == FEATURES}, groups)
        _run(playback, timelines, {row: turn for row, turn in turns.items() if turn.algorithm != FEATURES})
        running = playback.running
        live = [row for row in turns if running[row]]
    return playback


def _measure(
    playback: Playback, timelines: list[Timeline], turns: dict[int, Turn], groups: dict[str, list[str]]
) -> None:
    algorithms, before = playback.recording.runs.algorithms, playback.kept.copy()
    rows_of = defaultdict(list)
    for row, turn in turns.items():
        rows_of[turn.groups].append(row)
    for named, rows in rows_of.items():
        playback.measure([step for each in named for step in groups.get(each, ())], np.isin(range(len(before)), rows))
    for row, turn in turns.items():
        timelines[row].add(Report(turn, "measured"))
        for algorithm, seconds in zip(algorithms, (playback.kept[row] - before[row]).tolist(), strict=True):
            if seconds:
                timelines[row].add(Report(Turn(algorithm, seconds, "probe"), "paused"))


def _run(playback: Playback, timelines: list[Timeline], turns: dict[int, Turn]) -> None:
    recording = playback.recording
    columns, seconds = np.zeros(len(timelines), dtype=np.intp), np.zeros(len(timelines))
    for row, turn in turns.items():
        columns[row], seconds[row] = recording.runs.algorithms.index(turn.algorithm), turn.seconds
    patience = np.maximum(recording.refuses_after - playback.had, 0)[recording.rows, columns]
    improved = playback.run(columns, np.minimum(seconds, patience))
    for row, turn in turns.items():
        refused = patience[row] < seconds[row]
        timelines[row].add(Report(turn, "refused" if refused else "improved" if improved[row] else "paused"))
