"""The design and sourcing of tablets, a game, a rotor and exports."""

from functools import partial
from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import limit, shortlist
from ..sampling import even_groups
from ..scopes import fitting_scopes


def tablet_designs(draft: Draft, random: Generator, drugs: int, offers: int = 9, together: float = 5.5) -> None:
    """Give tablets a shape, a colour and a size. Those often taken together differ in two of the three. Planted."""
    looks = tuples(3, 3)
    distinct = (looks[:, None] != looks).sum(axis=2) >= 2
    chosen, hidden = draft.variables(len(looks), drugs), random.integers(len(looks), size=drugs)
    shortlist(draft, random, chosen, hidden, offers)
    pairs = np.array([pair for pair in combinations(range(drugs), 2) if distinct[*hidden[list(pair)]]])
    # A few drugs are prescribed with very many others.
    popularity = (np.arange(1, drugs + 1) ** -0.3)[pairs].prod(axis=1)
    for pair in pairs[np.argsort(random.exponential(1 / popularity))[: round(together * drugs)]]:
        draft.require(lambda two: distinct[*two.T], chosen[pair])


def game_balance(draft: Draft, random: Generator, units: int, offers: int = 7, skirmishes: float = 0.68) -> None:
    """Set units' attack and health, so that each beats those it counters and fights of two a side are even. Planted."""
    attack, health = (tuples(6, 2) + 1).T
    chosen, hidden = draft.variables(len(attack), units), random.integers(len(attack), size=units)
    shortlist(draft, random, chosen, hidden, offers)

    def wins(duel):
        blows = -(-health[duel] // attack[duel[:, ::-1]])
        return blows[:, 0] > blows[:, 1]

    def even(four):
        # By Lanchester's square law, a side's strength is its whole attack times its whole health.
        sides = four.reshape(-1, 2, 2)
        strengths = attack[sides].sum(axis=2) * health[sides].sum(axis=2)
        return strengths.max(axis=1) <= 1.15 * strengths.min(axis=1)

    for duel in fitting_scopes(random, wins, hidden, 2, 0.2):
        draft.require(wins, chosen[duel])
    for four in fitting_scopes(random, even, hidden, 4, skirmishes):
        draft.require(even, chosen[four])


def rotor_stacking(draft: Draft, random: Generator, discs: int, bolts: int = 7, reach: int = 24) -> None:
    """Turn each disc of a long rotor by some bolt holes, so that the unbalances in each mode nearly cancel. Planted."""
    turns, hidden = draft.variables(bolts, discs), random.integers(bolts, size=discs)
    phases = np.exp(2j * np.pi * np.arange(bolts) / bolts)
    unbalances = random.uniform(0.6, 1.4, discs) * np.exp(2j * np.pi * random.random(discs))
    draft.fix(turns[0], hidden[0])
    for middle in np.linspace(0, discs - 1, round(0.9 * discs)):
        near = np.argsort(np.abs(np.arange(discs) - middle))[:reach]
        # A mode moves four discs of one stretch, some in antiphase. Of many, take one that the hidden turns calm.
        moved = random.permuted(np.tile(near, (60, 1)), axis=1)[:, :4]
        forces = unbalances[moved] * random.choice([-1, 1], moved.shape)
        mode = np.argmax(np.abs((forces * phases[hidden[moved]]).sum(axis=1)) < 0.99)

        def shaking(rows, force=forces[mode]):
            return np.abs((phases[rows] * force).sum(axis=1))

        limit(draft, shaking, turns[moved[mode]], hidden[moved[mode]], 1)


def rules_of_origin(draft: Draft, random: Generator, parts: int, sources: int = 4, exports: float = 3) -> None:
    """Buy each part in one country, so that each export has enough content from the trade blocs it goes to. Planted."""
    # Every country is in two of five blocs, so that none is the best source for all markets.
    blocs = tuples(2, 5)
    blocs = blocs[blocs.sum(axis=1) == 2]
    bought, hidden = draft.variables(len(blocs), parts), random.integers(len(blocs), size=parts)
    shortlist(draft, random, bought, hidden, sources)

    def qualifies(rows, shares, markets):
        return (shares @ blocs[:, markets][rows] >= 0.15).all(axis=1)

    for four in even_groups(random, parts, round(exports * parts), 4):
        # Each export goes to four blocs. One that would not qualify today is dropped.
        shares, markets = random.dirichlet([12] * 4), random.permutation(5)[:4]
        if qualifies(hidden[None, four], shares, markets)[0]:
            draft.require(partial(qualifies, shares=shares, markets=markets), bought[four])
