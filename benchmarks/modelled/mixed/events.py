"""Plans for banquets, sports seasons, films and broadcasts."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..covering import permutation
from ..draft import Draft, product
from ..planting import shortlist
from ..totals import bound_total


def banquet_seating(draft: Draft, random: Generator, tables: int, seats: int = 6, known: float = 0.35) -> None:
    """Seat guests at round tables near their rank, each beside an acquaintance and none beside a foe. Planted."""
    guests = tables * seats
    hidden = np.arange(guests).reshape(tables, seats)
    feelings = np.triu(random.choice([-1, 0, 1], (guests, guests), p=[0.4, 0.6 - known, known]), 1)
    feelings += feelings.T
    for left, right in zip(hidden.ravel(), np.roll(hidden, -1, axis=1).ravel(), strict=True):
        feelings[left, right] = feelings[right, left] = max(feelings[left, right], left % 2 == 0)
    places, best = draft.variables(guests, tables, seats), hidden.ravel() // seats - random.integers(2, size=guests)

    def is_content(left, guest, right):
        return (feelings[guest, left] + feelings[guest, right] > 0) & (left != right)

    for table, chairs in enumerate(places):
        for chair in chairs:
            draft.restrict(chair, np.flatnonzero((best == table) | (best == table - 1)))
        # The host's chair is given, which keeps the table from turning.
        draft.fix(chairs[0], hidden[table, 0])
        for seat in range(seats):
            draft.require(is_content, *np.roll(chairs, seat)[:3])
    permutation(draft, places.ravel())


def umpire_crews(draft: Draft, random: Generator, rounds: int, crews: int = 6, trip: float = 0.6) -> None:
    """Send a crew to each game, with short trips, and none soon back with a team or at a ground. Planted."""
    towns = random.random((2 * crews, 2))
    far = np.linalg.norm(towns[:, None] - towns, axis=2) > trip

    def clash(earlier, later, lag):
        """A game is its home team and its visitors."""
        same = earlier[..., :, None] == later[..., None, :]
        return same[..., 0, 0] | (lag == 1) & (same.any(axis=(-1, -2)) | far[earlier[..., 0], later[..., 0]])

    # Each round lists its games in the order of the hidden crews, and is the draw that suits them best.
    season, duties = [], draft.variables(crews, rounds, crews)
    for today, own in enumerate(duties):
        draws = np.argsort(random.random((2000, 2 * crews))).reshape(-1, crews, 2)
        lags = range(1, min(today, 3) + 1)
        faults = sum((clash(season[-lag], draws, lag).sum(axis=1) for lag in lags), np.zeros(len(draws)))
        games = draws[faults.argmin()]
        for lag in lags:
            allowed = ~clash(season[-lag][:, None], games, lag) | np.eye(crews, dtype=bool)
            for crew in range(crews):
                draft.allow(np.argwhere(allowed), duties[today - lag, crew], own[crew])
        draft.require(lambda games: (np.diff(np.sort(games)) > 0).all(axis=1), own)
        season.append(games)
    draft.fix(duties[0], range(crews))


def film_shoot(draft: Draft, random: Generator, days: int, sets: int = 4, contract: int = 5) -> None:
    """Shoot three scenes a day at most, all on one set, within each actor's unbroken contract. Planted."""
    hidden, scenery = np.repeat(range(days), random.integers(2, 4, size=days)), random.integers(sets, size=days)
    dates, lit = draft.variables(days, len(hidden)), draft.variables(sets, days)
    shortlist(draft, random, dates, hidden, min(days, 8))
    for date, needed in zip(dates, scenery[hidden], strict=True):
        for day in draft.domains[date]:
            draft.require(lambda shot, built, own=day, wanted=needed: (shot != own) | (built == wanted), date, lit[day])
    for start in draft.variables(days - contract + 1, days):
        first = random.integers(days - contract + 1)
        for date in random.choice(dates[(first <= hidden) & (hidden < first + contract)], 3, replace=False):
            draft.require(lambda signed, shot: (signed <= shot) & (shot < signed + contract), start, date)
    for day in range(days):
        possible = [date for date in dates if day in draft.domains[date]]
        bound_total(draft, possible, [np.arange(days) == day] * len(possible), 0, 3)


def advert_breaks(draft: Draft, random: Generator, breaks: int, choices: int = 4, unsold: int = 1) -> None:
    """Fit each campaign's three spots into breaks that bring its audience, and never beside a rival's. Planted."""
    hidden = np.concatenate([random.permutation(breaks).reshape(-1, 1) for _ in range(3)], axis=1)
    audiences, lengths = random.integers(1, 10, size=breaks), random.integers(1, 5, size=breaks)
    spots, trades = draft.variables(breaks, breaks, 3), random.integers(breaks // 3, size=breaks)
    shortlist(draft, random, spots, hidden, choices)
    for own, booked in zip(spots, hidden, strict=True):
        rows = product(*(draft.domains[spot] for spot in own))
        repeats = (np.diff(np.sort(rows)) == 0).sum(axis=1) > (np.diff(np.sort(booked)) == 0).sum()
        draft.allow(rows[~repeats & (audiences[rows].sum(axis=1) >= audiences[booked].sum() - 2)], own)
    for one, other in combinations(range(breaks), 2):
        if trades[one] == trades[other] and not np.isin(hidden[one], hidden[other]).any():
            for first, second in product(spots[one], spots[other]):
                if set(draft.domains[first]) & set(draft.domains[second]):
                    draft.require(np.not_equal, first, second)
    lengths = np.repeat(lengths, 3)
    for slot in range(breaks):
        offered = np.array([slot in draft.domains[spot] for spot in spots.ravel()])
        airtime = np.outer(lengths[offered], np.arange(breaks) == slot)
        bound_total(draft, spots.ravel()[offered], airtime, 0, lengths[hidden.ravel() == slot].sum() + unsold)
