"""Which options are still open, in a product, a prescription or a process."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, random_pairs, tuples
from ..planting import all_different, exclude_overlaps, limit, observe, shortlist
from ..unseen.structures import count_distinct, groups


def feature_model(draft: Draft, random: Generator, branches: int, children: int = 5, rules: float = 1.5) -> None:
    """Select features from a tree with a range of children for each, under rules that cross the tree. Planted."""
    features, cases = draft.variables(2, 1 + branches * children), tuples(2, children + 1)
    hidden, counts = np.zeros(len(features), int), cases[:, 1:].sum(axis=1)
    hidden[0] = 1
    draft.fix(features[0], 1)
    for parent, below in enumerate(features[1:].reshape(branches, children)):
        least = random.integers(1, 4)
        rows = cases[np.where(cases[:, 0], (counts >= least) & (counts <= least + 2), counts == 0)]
        hidden[below] = random.choice(rows[rows[:, 0] == hidden[parent], 1:])
        draft.allow(rows, parent, below)
    cases = tuples(2, 4)
    # Two features together require one of two others.
    rows = cases[(cases != [1, 1, 0, 0]).any(axis=1)]
    for rule in groups(random, len(features), rules, 4):
        if (rows == hidden[rule]).all(axis=1).any():
            draft.allow(rows, features[rule])


def pin_multiplexing(draft: Draft, random: Generator, peripherals: int, routes: int = 8, spare: float = 0.4) -> None:
    """Route each peripheral of a microcontroller to one of a few sets of three pins, none used twice. Planted."""
    pins = round(3 * peripherals * (1 + spare))
    options = groups(random, pins, peripherals * routes / pins, 3).reshape(peripherals, routes, 3)
    hidden = random.integers(routes, size=peripherals)
    options[np.arange(peripherals), hidden] = random.choice(pins, (peripherals, 3), replace=False)
    exclude_overlaps(draft, draft.variables(routes, peripherals), [list(map(set, each)) for each in options.tolist()])


def drug_regimen(draft: Draft, random: Generator, conditions: int, drugs: int = 5, enzymes: float = 1.2) -> None:
    """Treat each condition with one drug, so that no pair interacts and no liver enzyme is overloaded. Planted."""
    choices, hidden = draft.variables(drugs, conditions), random.integers(drugs, size=conditions)
    for users in groups(random, conditions, enzymes, 4):
        burdens = random.integers(4, size=(4, drugs))
        limit(
            draft, lambda drug, burdens=burdens: burdens[range(4), drug].sum(axis=1), choices[users], hidden[users], 6
        )
    for pair in random_pairs(random, conditions, 2):
        safe = random.random((drugs, drugs)) > 0.2
        safe[tuple(hidden[pair])] = True
        draft.allow(np.argwhere(safe), choices[pair])


def menu_planning(draft: Draft, random: Generator, days: int, dishes: int = 40, available: int = 10) -> None:
    """Serve three courses a day that meet its nutrient targets, with no dish again within a week. Planted."""
    nutrients, meals = random.integers(10, size=(3, dishes, 2)), draft.variables(dishes, days, 3)
    hidden = np.empty((days, 3), int)
    for day, course in np.ndindex(days, 3):
        hidden[day, course] = random.choice(np.setdiff1d(range(dishes), hidden[max(0, day - 6) : day, course]))
    shortlist(draft, random, meals, hidden, available)
    for day in range(days):
        observe(draft, lambda served: nutrients[range(3), served].sum(axis=1), meals[day], hidden[day], error=1)
        for earlier in meals[max(0, day - 6) : day]:
            for pair in np.column_stack([earlier, meals[day]]):
                all_different(draft, pair)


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
