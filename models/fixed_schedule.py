"""The best that turns can do without any features: the baseline that a selector must beat to be worth its trees."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .playback import Recording
from .runs import Runs
from .schedule import Policy
from .simulation import fixed_shares

_MOST_ALGORITHMS = 8
_SHARES = (0.0, 0.03, 0.1, 0.3, 0.6, 1.0)
_FIRST_RUNS = (0.0, 0.01, 0.03, 0.1)  # shares of the cut-off
_SWEEPS = 3


class FixedSchedule(NamedTuple):
    shares: dict[str, float]
    """Of the time after the first run, largest first."""
    first_algorithm: str
    first_seconds: float
    losses: Floats
    solved: int


def best_fixed_schedule(runs: Runs, weights: Floats) -> FixedSchedule:
    """Fitted to these very runs, one setting at a time: a first run, then short rounds with a share for each."""
    runs = runs.subset(algorithms=runs.complementary(_MOST_ALGORITHMS))
    recording, count = Recording(runs), len(runs.algorithms)
    known: dict[tuple[float, ...], FixedSchedule] = {}

    def played(settings: tuple[float, ...]) -> FixedSchedule:
        if settings not in known:
            known[settings] = _play(recording, np.array(settings[:count]), int(settings[-2]), settings[-1])
        return known[settings]

    def improved(settings: tuple[float, ...]) -> tuple[float, ...]:
        for _ in range(_SWEEPS):
            for place, values in enumerate([*[_SHARES] * count, range(count), _FIRST_RUNS]):
                near = [(*settings[:place], value, *settings[place + 1 :]) for value in values]
                settings = min([settings, *(each for each in near if any(each[:count]))], key=total)
        return settings

    def total(settings: tuple[float, ...]) -> float:
        return float(weights @ played(settings).losses)

    starts = (1.0, *[0.0] * (count - 1), 0, 0.0), (*[0.3] * count, 0, _FIRST_RUNS[1])
    return played(min(map(improved, starts), key=total))


def _play(recording: Recording, shares: Floats, starter: int, first_share: float) -> FixedSchedule:
    runs, order = recording.runs, np.argsort(-shares, kind="stable")
    replay, policy = fixed_shares(recording, shares, Policy(first_share * runs.cutoff, shortest=1 / 100), starter)
    playback = replay.play(policy)
    return FixedSchedule(
        {runs.algorithms[column]: float(shares[column] / shares.sum()) for column in order if shares[column]},
        runs.algorithms[starter if first_share else order[0]],
        policy.first_seconds,
        playback.losses(),
        int((playback.finish <= runs.cutoff).sum()),
    )
