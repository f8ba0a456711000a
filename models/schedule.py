"""A model's settings for who runs when, and the rounds that they give a ranking."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats


class Limit(NamedTuple):
    """A feature lies above one value and at most at another. None sets no limit."""

    feature: str
    above: float | None = None
    most: float | None = None

    def holds(self, features: Mapping[str, float]) -> bool:
        value = features.get(self.feature, math.nan)
        return (self.above is None or value > self.above) and (self.most is None or value <= self.most)


class Guest(NamedTuple):
    """An algorithm that the model does not rank, but that has a fixed share of the time where its limits hold."""

    algorithm: str
    share: float
    """Of the time of the ranked algorithms. With 0 it has one turn."""
    first_seconds: float
    after_seconds: float = 0
    limits: tuple[Limit, ...] = ()
    group: str = ""
    """The feature group that the limits need, unless their features come for nothing."""

    @classmethod
    def of(cls, entries: Mapping[str, Any]) -> Guest:
        return cls(**{**entries, "limits": tuple([Limit(**limit) for limit in entries["limits"]])})

    def applies(self, features: Mapping[str, float]) -> bool:
        return all(limit.holds(features) for limit in self.limits)

    def as_dict(self) -> dict[str, Any]:
        return {**self._asdict(), "limits": [limit._asdict() for limit in self.limits]}


@dataclass(frozen=True)
class Policy:
    first_seconds: float = 0.0  # the first run: of the opening's choice, or else of the single best algorithm
    rivals: int = 0  # how many algorithms after the first choice get turns
    patience: float = 1.0  # the first choice's first turn, as a multiple of its predicted time
    share: float = 0.25  # the runner-up's turn, as a share of the first choice's
    decay: float = 1.0  # each later rival's turn, as a share of the one before
    doubt: float = 0.0  # a rival's turn is at least this, times its odds against the first choice, as a share
    growth: float = 1.5  # each round, and each turn of a guest, is this much longer than the one before
    # Bounds on the first choice's first turn, as shares of the training cut-off. Shorter turns would be all overhead;
    # longer ones would leave the runner-up no time just where the first choice looks hopeless.
    shortest: float = 1 / 500
    longest: float = 1 / 8
    # A turn that is not part of a round lasts so long, or this share of the algorithm's time so far if that is more.
    step_seconds: float = 0.2
    step_share: float = 1 / 8
    least_step_seconds: float = 0.03
    most_seconds: float = 0.0  # if not 0, no turn is longer than this or a step, so arms soon hear of each other
    reward: float = 0.0  # the share of a turn that is not counted if it finds a better solution
    guests: tuple[Guest, ...] | None = None  # None leaves them to the product
    network_seconds: float = 0.0  # if not 0, a network that is expected to take longer is not built for features
    least_turn_seconds: float = 0.0  # a rival saves up its shorter turns, which would be all overhead

    def as_dict(self) -> dict[str, Any]:
        return {**vars(self), "guests": None if self.guests is None else [guest.as_dict() for guest in self.guests]}

    def rival_share(self, place: int, odds: Floats | float) -> Floats:
        """The time that a place in the ranking is due, as a share of the first choice's."""
        return np.maximum(self.share * self.decay ** (place - 1), self.doubt * odds)

    def describe(self, opens: bool = False) -> str:
        starter = "the opening's choice" if opens else "the single best algorithm"
        names = ", ".join(dict.fromkeys(guest.algorithm for guest in self.guests or ()))
        guests = f"; where they apply, fixed shares go to {names}" if names else ""
        first = f"{starter} for {self.first_seconds:.3g} s, then " if self.first_seconds else ""
        if not self.rivals:
            return f"{first}the first choice to the end{guests}"
        if self.doubt == self.decay == 1:
            least = f"at least {self.share:.0%} of the first choice's"
            return f"{first}rounds in which each algorithm's time follows its votes, and is {least}{guests}"
        others = f", and the next {self.rivals - 1} each {self.decay:.0%} of the one before" if self.rivals > 1 else ""
        doubt = f", or up to {self.doubt:.0%} where the forests' vote is close" if self.doubt else ""
        return (
            f"{first}the first choice; past {self.patience:g} × its predicted time, "
            f"the runner-up gets turns {self.share:.0%} as long as its own{others}{doubt}{guests}"
        )


class Outline(NamedTuple):
    """What a policy needs of a model, without its trees."""

    algorithms: tuple[str, ...]
    policy: Policy = Policy()
    cutoff: float = 10.0
    feature_groups: tuple[str, ...] = ()
    selects: bool = False
    steers: bool = False
    """It is asked anew after every turn."""
    opening_groups: tuple[str, ...] = ()
    """If there are any, they are computed before all else, and the model is asked who is to have the first run."""

    @classmethod
    def of(
        cls,
        algorithms: Sequence[str],
        policy: Policy,
        cutoff: float,
        groups: Sequence[str],
        features: Sequence[str],
        opening_groups: Sequence[str] = (),
    ) -> Outline:
        """`features` are those that its trees read. If they come from the algorithms' own turns, each updates them."""
        steers = all(f"{algorithm}_kept_share" in features for algorithm in algorithms)
        return cls(tuple(algorithms), policy, cutoff, tuple(groups), bool(features), steers, tuple(opening_groups))


class Rank(NamedTuple):
    algorithm: str
    predicted_seconds: float
    odds: float = 0
    """How close it came to the first choice in the vote, from 0 to 1."""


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
    seconds = np.clip(policy.patience * predicted, policy.shortest * cutoff, policy.longest * cutoff)
    ahead = np.zeros(odds.shape) if ahead is None else ahead.copy()
    while True:
        yield 0, seconds
        for place in range(1, rivals + 1):
            due = policy.rival_share(place, odds[:, place]) * seconds
            had = np.minimum(due, ahead[:, place])
            ahead[:, place] -= had
            yield place, due - had
        seconds = seconds * policy.growth


def without(ranking: Collection[Rank], dropped: Collection[str]) -> list[Rank]:
    """With the odds against the best that is left."""
    left = [rank for rank in ranking if rank.algorithm not in dropped]
    return [rank._replace(odds=rank.odds / (left[0].odds or 1)) for rank in left]


def rounds(outline: Outline, ranking: list[Rank], ahead: Mapping[str, float]) -> Iterator[tuple[str, float]]:
    """The `turns` of one instance, by name."""
    predicted, odds = np.array([ranking[0].predicted_seconds]), np.array([[rank.odds for rank in ranking]], dtype=float)
    had = np.array([[ahead.get(rank.algorithm, 0.0) for rank in ranking]], dtype=float)
    for place, seconds in turns(outline.policy, predicted, odds, outline.cutoff, had):
        if seconds[0]:
            yield ranking[place].algorithm, float(seconds[0])
