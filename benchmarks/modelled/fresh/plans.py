"""Plans for a satellite, a laboratory, a band and an office."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import limit, shortlist
from ..scopes import fitting_scopes
from ..totals import bound_total


def satellite_imaging(draft: Draft, random: Generator, targets: int, chances: int = 4, idle: float = 0.2) -> None:
    """Photograph each target on one of its passes, with time between shots to roll the satellite. Planted."""
    shots, hidden = draft.variables(chances, targets), random.integers(chances, size=targets)
    rolls = random.uniform(0, 2, size=(targets, chances))
    slews = np.abs(np.diff(rolls[range(targets), hidden]))
    planted = np.cumsum([0, *(1 + slews + random.exponential(idle, targets - 1))])
    times = random.uniform(0, planted[-1], size=(targets, chances))
    times[range(targets), hidden] = planted
    for one, other in combinations(range(targets), 2):
        clear = np.abs(times[one, :, None] - times[other]) >= 1 + np.abs(rolls[one, :, None] - rolls[other])
        if not clear.all():
            draft.allow(np.argwhere(clear), shots[[one, other]])


def synthesis_routes(draft: Draft, random: Generator, compounds: int, routes: int = 3, tries: int = 100) -> None:
    """Make the target compounds within a budget, each by a reaction whose two reactants are made too. Planted."""
    # Value zero leaves a compound unmade. The first few are bought, and the last quarter are the targets.
    bought, first_target = 4, compounds - compounds // 4
    chosen, plans = draft.variables(routes + 1, compounds), random.integers(1, routes + 1, size=(tries, compounds))
    costs = np.column_stack([np.zeros(compounds, int), random.integers(1, 4, size=(compounds, routes))])
    needed = np.tile(np.arange(compounds) >= first_target, (tries, 1))
    for target in chosen[first_target:]:
        draft.restrict(target, range(1, routes + 1))
    for compound in reversed(range(bought, compounds)):
        reactants = np.array([random.choice(min(compound, first_target), 2, replace=False) for _ in range(routes)])
        needed[np.arange(tries)[:, None], reactants[plans[:, compound] - 1]] |= needed[:, [compound]]
        for reactant in np.unique(reactants):
            uses = np.append(False, (reactants == reactant).any(axis=1))
            draft.require(lambda two, uses=uses: ~uses[two[:, 0]] | (two[:, 1] > 0), chosen[[compound, reactant]])
    bound_total(draft, chosen, costs, 0, costs[range(compounds), plans * needed].sum(axis=1).min())


def handbell_ringers(draft: Draft, random: Generator, bells: int, ringers: int = 4, chords: float = 0.8) -> None:
    """Give each bell to a ringer who can handle it, so that no chord of six needs a third hand. Planted."""
    holders, hidden = draft.variables(ringers, bells), random.permutation(bells) % ringers
    shortlist(draft, random, holders, hidden, ringers - 1)

    def playable(chord):
        return ((chord[:, :, None] == np.arange(ringers)).sum(axis=1) <= 2).all(axis=1)

    for chord in fitting_scopes(random, playable, hidden, 6, chords):
        draft.require(playable, holders[chord])


def office_days(draft: Draft, random: Generator, people: int, accepted: int = 6, teams: float = 2) -> None:
    """Give each person three days in, so that every team of four meets and no bay lacks a desk. Planted."""
    weeks = tuples(2, 5)
    weeks = weeks[weeks.sum(axis=1) == 3]
    chosen, hidden = draft.variables(len(weeks), people), random.integers(len(weeks), size=people)
    shortlist(draft, random, chosen, hidden, accepted)

    def meets(team):
        return weeks[team].all(axis=1).any(axis=1)

    for team in fitting_scopes(random, meets, hidden, 4, teams):
        draft.require(meets, chosen[team])
    for bay in np.array_split(random.permutation(people), -(-people // 4)):
        limit(draft, lambda present: weeks[present].sum(axis=1).max(axis=1), chosen[bay], hidden[bay], len(bay) - 1)
