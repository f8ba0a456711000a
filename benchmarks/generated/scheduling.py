"""Timetables, rosters and fixtures."""

from itertools import combinations, pairwise, permutations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, product, tuples
from .parts.encodings import bound_total, claim_once, count_distinct, permutation
from .parts.planting import observe, shortlist
from .parts.sampling import edge_numbers, groups, matchings, nearest, random_pairs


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


def crop_rotation(draft: Draft, random: Generator, farms: int, fields: int = 5, years: int = 4, crops: int = 5) -> None:
    """Sow fields in a cycle of years, each crop after one that suits it, to meet each farm's yearly orders. Planted."""
    follows = (random.random((crops, crops)) < 0.75) & ~np.eye(crops, dtype=bool)
    follows[[0, 1], [1, 0]] = True
    rotations = tuples(crops, years)
    rotations = rotations[follows[rotations, np.roll(rotations, 1, axis=1)].all(axis=1)]
    sown, hidden = draft.variables(crops, farms, fields, years), random.choice(rotations, (farms, fields))
    for field in sown.reshape(-1, years):
        draft.allow(rotations, field)
    for farm, year in np.ndindex(farms, years):
        ordered, areas = random.choice(crops, 2, replace=False), random.integers(1, 3, size=fields)

        def harvest(values, ordered=ordered, areas=areas):
            return (values[:, None] == ordered[:, None]) @ areas

        observe(draft, harvest, sown[farm, :, year], hidden[farm, :, year])
    # Pests spread between bordering fields of one crop.
    sown, hidden = sown.reshape(-1, years), hidden.reshape(-1, years)
    for field, around in enumerate(nearest(random, len(sown), 3)):
        for other in around[1:]:
            for year in np.flatnonzero(hidden[field] != hidden[other]):
                draft.require(np.not_equal, sown[field, year], sown[other, year])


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


def interval_network(draft: Draft, random: Generator, events: int, times: int = 9, links: float = 6.0) -> None:
    """Give events a start and an end, so that random pairs stand in one of a random half of Allen's relations."""
    spans = np.array(list(combinations(range(times), 2)))
    cases = spans[product(range(len(spans)), range(len(spans)))]
    orders = np.sign(cases[:, 0, :, None] - cases[:, 1, None]).reshape(-1, 4)
    relations, ends = np.unique(orders @ [27, 9, 3, 1], return_inverse=True)[1], draft.variables(times, events, 2)
    for pair in random_pairs(random, events, links):
        draft.allow(cases[random.permutation(13)[relations] < 7].reshape(-1, 4), ends[pair])


def job_shop(draft: Draft, random: Generator, jobs: int, machines: int = 4, duration: int = 5) -> None:
    """Time the operations of jobs, each in its order, so that no machine is ever idle before the deadline. Planted."""
    horizon, operations = jobs * duration, []
    for machine in range(machines):
        cuts = np.sort(random.choice(np.arange(2, horizon - 1, 2), jobs - 1, replace=False))
        cuts += random.integers(2, size=jobs - 1)
        operations += [(start, end, machine) for start, end in pairwise([0, *cuts, horizon])]
    begins, ends, machine_of = np.array(sorted(operations)).T
    starts, lengths, routes = draft.variables(horizon, len(begins)), ends - begins, [[] for _ in range(jobs)]
    for operation, begin in enumerate(begins):
        waiting = [route for route in routes if not route or ends[route[-1]] <= begin]
        waiting[random.integers(len(waiting))].append(operation)
    for route in routes:
        for step, operation in enumerate(route):
            draft.restrict(
                starts[operation], range(lengths[route[:step]].sum(), horizon - lengths[route[step:]].sum() + 1)
            )
        for one, other in pairwise(route):
            draft.require(lambda first, second, gap=lengths[one]: first + gap <= second, starts[one], starts[other])
    for machine in range(machines):
        own = np.flatnonzero(machine_of == machine)
        busy = [[set(range(start, start + lengths[one])) for start in draft.domains[starts[one]]] for one in own]
        claim_once(draft, starts[own], busy)


def leaf_sequencing(draft: Draft, random: Generator, rows: int, shots: int = 6, width: int = 7) -> None:
    """Build a radiotherapy dose map from shots of known strength, which open one span in each row. Planted."""
    spans, strengths = np.array(np.triu_indices(width + 1)).T, np.arange(shots) + 1
    exposes = (spans[:, :1] <= np.arange(width)) & (np.arange(width) < spans[:, 1:])
    # A leaf would collide with the opposite leaf of the next row if it passed it.
    clear = (spans[:, None, 0] <= spans[:, 1]) & (spans[:, None, 1] >= spans[:, 0])
    openings, lit = draft.variables(len(spans), rows, shots), draft.variables(2, rows, shots, width)
    hidden, cases = random.integers(len(spans), size=shots), tuples(2, shots)
    for row in range(rows):
        hidden = [random.choice(np.flatnonzero(clear[span])) for span in hidden]
        for shot in range(shots):
            draft.allow(np.column_stack([range(len(spans)), exposes]), openings[row, shot], lit[row, shot])
        for column, dose in enumerate(strengths @ exposes[hidden]):
            draft.allow(cases[cases @ strengths == dose], lit[row, :, column])
    for shot in openings.T:
        for pair in pairwise(shot):
            draft.allow(np.argwhere(clear), pair)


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


def outage_planning(draft: Draft, random: Generator, plants: int, options: int = 4, slack: int = 0) -> None:
    """Start each power plant's overhaul in one of a few weeks, so that no week loses over its reserve. Planted."""
    weeks = plants // 2
    lengths, outputs = random.integers(1, 4, size=plants), random.integers(2, 7, size=plants)
    starts, hidden = draft.variables(weeks, plants), random.permutation(plants) % weeks
    shortlist(draft, random, starts, hidden, options)
    for week in range(weeks):
        losses = ((week - np.arange(weeks)) % weeks < lengths[:, None]) * outputs[:, None]
        affected = [plant for plant in range(plants) if losses[plant, draft.domains[starts[plant]]].any()]
        bound_total(draft, starts[affected], losses[affected], 0, losses[range(plants), hidden].sum() + slack)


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


def surgical_blocks(draft: Draft, random: Generator, days: int, teams: int = 8, theatres: int = 3) -> None:
    """Give surgical teams their days in theatre in a repeating plan, so that the ward never overflows. Planted."""
    lineups = tuples(2, teams)
    lineups = lineups[lineups.sum(axis=1) == theatres]
    # The beds that each team's patients fill on the day of surgery, and on the next two.
    beds = -np.sort(-random.integers(7, size=(3, teams)), axis=0)
    operates, filled = draft.variables(2, days, teams), draft.variables(1, days, 3)
    hidden, demands = random.choice(lineups, days), lineups @ beds.T
    for own, needs in zip(operates, filled, strict=True):
        for need, column in zip(needs, demands.T, strict=True):
            draft.restrict(need, np.unique(column))
        draft.allow(np.column_stack([lineups, demands]), own, needs)
    for day in range(days):
        recent = (day - np.arange(3)) % days
        staffed = (hidden[recent] * beds).sum() + random.integers(2)
        draft.require(lambda needs, most=staffed: needs.sum(axis=1) <= most, filled[recent, range(3)])
    for own, quota in zip(operates.T, hidden.sum(axis=0), strict=True):
        bound_total(draft, own, [np.arange(2)] * days, quota, quota)


def tournament_fixtures(draft: Draft, random: Generator, pairs: int, rounds: int = 7, possible: int = 4) -> None:
    """Give each of a tournament's pairings a round in which its ground is free. A team plays once a round. Planted."""
    games, orders = edge_numbers(matchings(random, pairs, rounds)), np.array(list(permutations(range(rounds))))
    dates, hidden = draft.variables(rounds, pairs * rounds), np.empty(pairs * rounds, int)
    hidden[games] = np.arange(rounds)
    shortlist(draft, random, dates, hidden, possible)
    free = np.array([np.isin(range(rounds), draft.domains[date]) for date in dates])
    for own in games:
        draft.allow(orders[free[own, orders].all(axis=1)], dates[own])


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


def watch_rota(draft: Draft, random: Generator, days: int, crew: int = 7, leave: float = 0.25) -> None:
    """Staff day and night watches, with a rest after nights, short stretches of work and days of leave. Planted."""
    # The values are off, day and night.
    cases, covers = tuples(3, 5), tuples(3, crew)
    legal = cases[~((cases[:, :-1] == 2) & (cases[:, 1:] == 1)).any(axis=1) & ((cases > 0).sum(axis=1) <= 4)]
    legal = legal[~((legal[:, :-2] == 0) & (legal[:, 1:-1] > 0) & (legal[:, 2:] == 0)).any(axis=1)]
    duties, hidden = draft.variables(3, crew, days), np.zeros((crew, days + 4), int)
    for person, day in np.ndindex(crew, days):
        hidden[person, day + 4] = random.choice(legal[(legal[:, :4] == hidden[person, day : day + 4]).all(axis=1), 4])
    hidden = hidden[:, 4:]
    draft.fix(duties[(hidden == 0) & (random.random(hidden.shape) < leave)], 0)
    for person, day in np.ndindex(crew, days - 4):
        draft.allow(legal, duties[person, day : day + 5])
    for day in range(days):
        draft.allow(covers[(np.sort(covers) == np.sort(hidden[:, day])).all(axis=1)], duties[:, day])


def workflow_staffing(draft: Draft, random: Generator, steps: int, clerks: int = 8, authorised: int = 5) -> None:
    """Give each step an authorised clerk. Some duties are separated, and few clerks see a secret's steps. Planted."""
    staff, hidden = draft.variables(clerks, steps), random.integers(clerks, size=steps)
    shortlist(draft, random, staff, hidden, authorised)
    for pair in random_pairs(random, steps, 2):
        if hidden[pair[0]] != hidden[pair[1]]:
            draft.require(np.not_equal, *staff[pair])
    secrets = groups(random, steps, 20, 5)
    for secret in secrets[count_distinct(hidden[secrets]) <= 3][:steps]:
        draft.require(lambda values: count_distinct(values) <= 3, staff[secret])
