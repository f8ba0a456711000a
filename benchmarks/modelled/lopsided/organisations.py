"""Neighbourhoods, assemblies, paint shops and delivery rounds."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from ..draft import Draft
from ..planting import observe
from ..sampling import even_groups


def like_minded_friends(draft: Draft, random: Generator, people: int, parties: int = 3, friends: int = 5) -> None:
    """Find each person's party from a survey that asks only how many of five named friends share it. Planted."""

    def agreeing(values: np.ndarray) -> np.ndarray:
        return (values[:, 1:] == values[:, :1]).sum(axis=1)

    supported, hidden = draft.variables(parties, people), random.integers(parties, size=people)
    for person in range(people):
        circle = np.append(person, random.choice(np.delete(np.arange(people), person), friends, replace=False))
        observe(draft, agreeing, supported[circle], hidden[circle])


def committee_margins(draft: Draft, random: Generator, members: int, votes: float = 0.9, seats: int = 9) -> None:
    """Tell the two camps of an assembly from its committees' margins, which do not say who won. Planted."""
    camps, hidden = draft.variables(2, members), random.integers(2, size=members)
    for committee in even_groups(random, members, round(votes * members), seats):
        observe(draft, lambda values: np.abs(2 * values.sum(axis=1) - seats), camps[committee], hidden[committee])


def ring_road_mileage(draft: Draft, random: Generator, customers: int, trips: float = 1.05, exits: int = 9) -> None:
    """Find each customer's exit on a ring road from the mileage of trips that call at four in turn. Planted."""

    def mileage(values: np.ndarray) -> np.ndarray:
        legs = np.abs(np.diff(values))
        return np.minimum(legs, exits - legs).sum(axis=1)

    places, hidden = draft.variables(exits, customers), random.integers(exits, size=customers)
    for trip in even_groups(random, customers, round(trips * customers), 4):
        observe(draft, mileage, places[trip], hidden[trip])


def paint_changeovers(
    draft: Draft, random: Generator, models: int, shifts: float = 1.7, paints: int = 4, batch: int = 5
) -> None:
    """Tell each model's paint from how often the spray gun was flushed in shifts of known sequence. Planted."""
    colours, hidden = draft.variables(paints, models), random.integers(paints, size=models)
    for sequence in even_groups(random, models, round(shifts * models), batch):
        flushes = draft.variables(2, batch - 1)
        for flush, pair in zip(flushes, pairwise(colours[sequence]), strict=True):
            draft.require(lambda flag, before, after: flag == (before != after), flush, *pair)
        observe(draft, lambda values: values.sum(axis=1), flushes, np.diff(hidden[sequence]) != 0)
