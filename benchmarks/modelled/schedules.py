"""Arrange events in time, and candidates in order."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from .draft import Draft, product, random_pairs, tuples


def interval_network(draft: Draft, random: Generator, events: int, times: int = 9, links: float = 6.0) -> None:
    """Give events a start and an end, so that random pairs stand in one of a random half of Allen's relations."""
    spans = np.array(list(combinations(range(times), 2)))
    cases = spans[product(range(len(spans)), range(len(spans)))]
    orders = np.sign(cases[:, 0, :, None] - cases[:, 1, None]).reshape(-1, 4)
    relations, ends = np.unique(orders @ [27, 9, 3, 1], return_inverse=True)[1], draft.variables(times, events, 2)
    for pair in random_pairs(random, events, links):
        draft.allow(cases[random.permutation(13)[relations] < 7].reshape(-1, 4), ends[pair])


def air_traffic(
    draft: Draft, random: Generator, flights: int, levels: int = 2, delays: int = 6, crossings: float = 7.0
) -> None:
    """Give each flight a level and a delay, so that two at one level pass a shared waypoint well apart in time."""
    level, delay = draft.variables(levels, flights), draft.variables(delays, flights)
    for pair in random_pairs(random, flights, crossings):
        lead = random.integers(-2, 3)

        def is_separated(heights, waits, lead=lead):
            return (heights[:, 0] != heights[:, 1]) | (np.abs(lead + waits[:, 0] - waits[:, 1]) >= 3)

        draft.require(is_separated, level[pair], delay[pair])


def majority_voting(draft: Draft, random: Generator, candidates: int, known: float = 0.5) -> None:
    """Find three voters' rankings whose majority agrees with random winners of a share of the pairwise contests."""
    prefers = {pair: draft.variables(2, 3) for pair in combinations(range(candidates), 2)}
    for votes in prefers.values():
        if random.random() < known:
            winner = random.integers(2)
            draft.require(lambda cast, winner=winner: cast.sum(axis=1) // 2 == winner, votes)
    # A voter ranks three candidates without a cycle just when one of them is last.
    last = [[0, "*", 0], [1, 0, "*"], ["*", 1, 1]]
    transitive = [last[one] + last[two] + last[three] for one, two, three in np.ndindex(3, 3, 3)]
    for first, second, third in combinations(range(candidates), 3):
        draft.allow(transitive, np.transpose([prefers[first, second], prefers[second, third], prefers[first, third]]))


def canon(draft: Draft, random: Generator, beats: int, pitches: int = 9, entries: int = 3, motifs: float = 0.8) -> None:
    """Write a round, from a random stock of three-note motifs, that is in counterpoint with itself at random lags.

    Pitches are scale degrees. Intervals are consonant, and no fifth or octave is reached by similar motion.
    """

    def is_counterpoint(leader: np.ndarray, follower: np.ndarray) -> np.ndarray:
        intervals, similar = np.abs(leader - follower) % 7, (np.diff(leader) * np.diff(follower))[:, 0] > 0
        return np.isin(intervals, (0, 2, 4, 5)).all(axis=1) & ~(similar & np.isin(intervals[:, 1], (0, 4)))

    notes, phrases = draft.variables(pitches, beats), tuples(pitches, 3)
    # Repeated and alternating notes would make a trivial round.
    stock = phrases[(random.random(len(phrases)) < motifs) & (phrases != np.roll(phrases, 1, axis=1)).all(axis=1)]
    lags = random.choice(np.arange(2, beats // 2), entries, replace=False)
    for beat in range(beats):
        melody = np.roll(notes, -beat)
        draft.allow(stock, melody[:3])
        for lag in lags:
            draft.require(is_counterpoint, melody[:2], melody[lag : lag + 2])
