"""Which commitments still leave a whole plan possible."""

from itertools import permutations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import edge_numbers, nearest, observe, shortlist
from ..unseen.structures import matchings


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


def tournament_fixtures(draft: Draft, random: Generator, pairs: int, rounds: int = 7, possible: int = 4) -> None:
    """Give each of a tournament's pairings a round in which its ground is free. A team plays once a round. Planted."""
    games, orders = edge_numbers(matchings(random, pairs, rounds)), np.array(list(permutations(range(rounds))))
    dates, hidden = draft.variables(rounds, pairs * rounds), np.empty(pairs * rounds, int)
    hidden[games] = np.arange(rounds)
    shortlist(draft, random, dates, hidden, possible)
    free = np.array([np.isin(range(rounds), draft.domains[date]) for date in dates])
    for own in games:
        draft.allow(orders[free[own, orders].all(axis=1)], dates[own])


def kidney_exchange(draft: Draft, random: Generator, trios: int, offers: float = 4.5, urgent: float = 0.85) -> None:
    """Choose swaps among two or three patients' donors, so that nobody is in two and the urgent are in one. Planted."""
    patients = 3 * trios
    cycles = [*random.permutation(patients).reshape(-1, 3)]
    cycles += [
        random.choice(patients, 3 - (random.random() < 0.2), replace=False) for _ in range(round(offers * trios))
    ]
    cycles = [set(cycles[number]) for number in random.permutation(len(cycles))]
    chosen = draft.variables(2, len(cycles))
    for patient in range(patients):
        own = chosen[[patient in cycle for cycle in cycles]]
        draft.allow(np.eye(len(own) + (random.random() > urgent), len(own), dtype=int), own)


def stable_placements(draft: Draft, random: Generator, students: int, choices: int = 6, grades: int = 3) -> None:
    """Match all students to posts, with tied preferences, so that no student and post prefer each other. Planted."""
    # Rows are students and columns their choices. Each column gives every post once, and the last is the hidden one.
    posts = np.empty((students, 0), int)
    while posts.shape[1] < choices:
        column = random.permutation(students)[:, None]
        if not (posts == column).any():
            posts = np.hstack([posts, column])
    wishes, merits = random.integers(grades, size=(2, students, choices))
    holder = np.argsort(posts[:, -1])
    blocking = (wishes > wishes[:, -1:]) & (merits > merits[holder[posts], -1])
    merits[blocking] = merits[holder[posts], -1][blocking]
    taken, filled = draft.variables(choices, students), draft.variables(choices, students)
    applicants, cases = np.argsort(posts, axis=0), tuples(choices, 2)
    for student, choice in np.ndindex(students, choices):
        post = posts[student, choice]
        rivals = merits[applicants[post], range(choices)]
        content = (wishes[student, cases[:, 0]] >= wishes[student, choice]) | (rivals[cases[:, 1]] >= rivals[choice])
        draft.allow(cases[content & ((cases[:, 0] == choice) == (cases[:, 1] == choice))], taken[student], filled[post])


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
