"""Rostering, timetabling, logistics and planning."""

from itertools import permutations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, blocks, product, tuples
from .structures import count_distinct, groups


def skill_roster(draft: Draft, random: Generator, nurses: int, skills: float = 0.7, accepted: float = 0.04) -> None:
    """Give each nurse a week that she accepts, so that every shift has one of the five holders of each skill."""
    weeks, days = tuples(4, 7), tuples(4, 5)
    # Zero is a day off. From one working day to the next, the shift may only move later.
    rested = ((np.diff(weeks) >= 0) | (weeks[:, 1:] == 0)).all(axis=1)
    weeks = weeks[rested & (np.count_nonzero(weeks, axis=1) == 5)]
    covered = days[(days[:, :, None] == [1, 2, 3]).any(axis=1).all(axis=1)]
    shifts, holders = draft.variables(4, nurses, 7), groups(random, nurses, skills, 5)
    for week in shifts:
        draft.allow(weeks[random.random(len(weeks)) < accepted], week)
    for team in holders:
        for day in shifts[team].T:
            draft.allow(covered, day)


def lesson_timetable(draft: Draft, random: Generator, lessons: int, classes: float = 0.63) -> None:
    """Time lessons over three days of four periods. No class has a clash, an idle period or a day of one lesson."""
    cases = tuples(12, 4)
    days, periods = np.divmod(cases, 4)
    adjoining = (days[:, :, None] == days[:, None]) & (np.abs(periods[:, :, None] - periods[:, None]) == 1)
    # With four lessons a class, a day has no gap once each lesson adjoins another.
    rows = cases[(count_distinct(cases) == 4) & adjoining.any(axis=2).all(axis=1)]
    slots, curricula = draft.variables(12, lessons), groups(random, lessons, classes, 4)
    for curriculum in curricula:
        draft.allow(rows, slots[curriculum])


def railway_timetable(
    draft: Draft, random: Generator, lines: int, connections: float = 1.4, period: int = 12, stops: int = 4
) -> None:
    """Find a clock-face timetable in which connecting trains use one platform in turn, with a short wait between."""
    times, runs = draft.variables(period, lines, stops, 2), random.integers(period, size=(lines, stops - 1))
    calls = np.array([(arrival, (arrival + dwell) % period) for arrival in range(period) for dwell in (1, 2)])
    for line, stop in np.ndindex(runs.shape):
        legs = [np.column_stack([calls, (calls[:, 1] + runs[line, stop] + slack) % period]) for slack in (0, 1)]
        draft.allow(np.vstack(legs), times[line, stop], times[line, stop + 1, 0])
    cases = calls[tuples(len(calls), 2)].reshape(-1, 4)
    since = (cases - cases[:, :1]) % period
    rows = cases[(since[:, 1] < since[:, 2]) & (since[:, 2] < since[:, 3]) & (since[:, 3] <= period - 3)]
    pairs = groups(random, lines, connections * stops, 2)
    meetings = times[pairs, random.integers(stops, size=pairs.shape)]
    for meeting in meetings:
        draft.allow(rows, meeting)


def delivery_days(draft: Draft, random: Generator, stores: int, suppliers: float = 1.35, slack: float = 0.45) -> None:
    """Give each store one of three days for deliveries, so that no supplier's van has too long a round on any day."""
    places, days = random.random((stores, 2)) @ [1, 1j], draft.variables(3, stores)
    customers, cases = groups(random, stores, suppliers, 6), tuples(3, 6)
    depots = random.random((len(customers), 2)) @ [1, 1j]
    # Every round through every subset, padded with the depot, which is stop 6.
    rounds = np.array([(6, *order, *[6] * (7 - size)) for size in range(7) for order in permutations(range(6), size)])
    subsets = np.bitwise_or.reduce(1 << rounds, axis=1) % 64
    served = (cases[:, None] == np.arange(3)[:, None]) @ (1 << np.arange(6))
    for depot, visited in zip(depots, customers, strict=True):
        shortest = np.full(64, np.inf)
        np.minimum.at(shortest, subsets, np.abs(np.diff(np.append(places[visited], depot)[rounds])).sum(axis=1))
        longest = shortest[served].max(axis=1)
        draft.allow(cases[longest <= np.quantile(longest, slack)], days[visited])


def strips_planning(draft: Draft, random: Generator, steps: int, facts: int = 36, actions: int = 90) -> None:
    """Reach a state in exactly so many steps, by random actions with two preconditions and four effects. Planted."""
    needs, effects = np.full((2, actions, facts), -1)
    for action in range(actions):
        touched = random.choice(facts, 5, replace=False)
        needs[action, touched[:2]] = random.integers(2, size=2)
        effects[action, touched[1:]] = [1 - needs[action, touched[1]], *random.integers(2, size=3)]
    start = goal = random.integers(2, size=facts)
    for _ in range(steps):
        action = random.choice(np.flatnonzero(((needs < 0) | (needs == goal)).all(axis=1)))
        goal = np.where(effects[action] < 0, goal, effects[action])
    plan, states = draft.variables(actions, steps), draft.variables(2, steps + 1, facts)
    draft.fix(states[[0, -1]], [start, goal])
    for piece in blocks(facts, 3):
        cases = product(range(actions), *[range(2)] * len(piece))
        need, effect, before = needs[cases[:, :1], piece], effects[cases[:, :1], piece], cases[:, 1:]
        applicable = ((need < 0) | (need == before)).all(axis=1)
        rows = np.hstack([cases, np.where(effect < 0, before, effect)])[applicable]
        for step in range(steps):
            draft.allow(rows, plan[step], states[step : step + 2, piece])
