"""Designs of controllers, circuit boards, machines and reactors."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product, tuples
from ..planting import all_different, limit
from ..scopes import fitting_scopes
from ..totals import bound_total


def state_encoding(draft: Draft, random: Generator, states: int, bits: int = 7, transitions: float = 1.6) -> None:
    """Give a controller's states distinct codes, three bits set by outputs, with few flips at a step. Planted."""
    words = tuples(2, bits)
    codes, hidden = draft.variables(len(words), states), random.choice(len(words), states, replace=False)
    for code, word in zip(codes, words[hidden], strict=True):
        outputs = random.choice(bits, 3, replace=False)
        draft.restrict(code, np.flatnonzero((words[:, outputs] == word[outputs]).all(axis=1)))

    def quiet(two):
        return (words[two[:, 0]] != words[two[:, 1]]).sum(axis=1) <= 2

    for transition in fitting_scopes(random, quiet, hidden, 2, transitions):
        draft.require(quiet, codes[transition])
    all_different(draft, codes)


def board_partition(draft: Draft, random: Generator, chips: int, local: float = 0.7, stray: float = 0.9) -> None:
    """Split chips between two boards of limited area, with few nets through the connector. Planted."""
    sides, hidden = draft.variables(2, chips), random.permutation(chips) % 2
    inside = fitting_scopes(random, lambda three: np.ptp(three, axis=1) == 0, hidden, 3, local)
    anywhere = random.random((round(stray * chips), chips)).argsort(axis=1)[:, :3]
    nets = np.concatenate([inside, anywhere])
    nets = nets[np.argsort(nets.max(axis=1), kind="stable")]
    crossing, areas = draft.variables(2, len(nets)), random.integers(1, 4, size=chips)
    draft.fix(sides[:2], hidden[:2])
    for net, crosses in zip(nets, crossing, strict=True):
        draft.require(lambda three, flag: np.ptp(three, axis=1) == flag, sides[net], crosses)
    bound_total(draft, crossing, [np.arange(2)] * len(nets), 0, np.ptp(hidden[nets], axis=1).sum() + 2)
    bound_total(draft, sides, np.outer(areas, range(2)), areas @ hidden - 2, areas @ hidden + 2)


def safety_levels(draft: Draft, random: Generator, parts: int, levels: int = 5, cut_sets: float = 2) -> None:
    """Give parts integrity levels that add up to the hazard's over each cut set, within a budget. Planted."""
    chosen, hidden = draft.variables(levels, parts), np.full(parts, levels - 1)
    cuts = random.random((round(cut_sets * parts), parts)).argsort(axis=1)[:, :3]
    hazards = random.integers(2, levels, size=len(cuts))
    for cut, hazard in zip(cuts, hazards, strict=True):
        draft.require(lambda three, least=hazard: three.sum(axis=1) >= least, chosen[cut])
    # The budget is that of a design in which no one level can be lowered.
    for part in np.tile(random.permutation(parts), levels - 1):
        if hidden[part] > 0 and (hidden[cuts].sum(axis=1) > hazards)[(cuts == part).any(axis=1)].all():
            hidden[part] -= 1
    costs = np.column_stack([np.zeros(parts, int), random.integers(1, 4, size=(parts, levels - 1)).cumsum(axis=1)])
    bound_total(draft, chosen, costs, 0, costs[range(parts), hidden].sum())


def machine_mounts(draft: Draft, random: Generator, machines: int, couplings: float = 3.2, margin: float = 0.1) -> None:
    """Pick each machine's spring and ballast, so that no coupled pair resonates near a shaft's speed. Planted."""
    designs, hidden = draft.variables(4, machines, 2), random.integers(4, size=(machines, 2))
    stock = random.uniform(1, 2, size=(machines, 2, 1)) * 1.5 ** np.arange(4)
    rows = tuples(4, 4)
    for _ in range(round(couplings * machines)):
        pair, link = random.choice(machines, 2, replace=False), random.uniform(0.5, 2)
        springs, masses = stock[pair, 0][[0, 1], rows[:, ::2]], stock[pair, 1][[0, 1], rows[:, 1::2]]
        alone = (springs + link) / masses
        split = np.sqrt(np.diff(alone)[:, 0] ** 2 + 4 * link**2 / masses.prod(axis=1))
        modes = np.sqrt((alone.sum(axis=1)[:, None] + np.outer(split, [-1, 1])) / 2)
        # A shaft shakes at its speed and at twice that.
        shaking = np.outer(random.permutation(np.geomspace(0.6, 1.6, 24)), [1, 2])
        calm = (np.abs(np.log(modes[:, :, None, None] / shaking)) > margin).all(axis=(1, 3))
        speed = calm[(rows == hidden[pair].ravel()).all(axis=1)].argmax()
        draft.allow(rows[calm[:, speed]], designs[pair])


def reactor_reload(draft: Draft, random: Generator, assemblies: int, peak: int = 11) -> None:
    """Load a round core with fuel of four ages, for enough reactivity from little fresh fuel and no peak. Planted."""
    cells = product(*[range(-assemblies // 4 - 2, assemblies // 4 + 3)] * 2)
    cells = cells[np.sort(np.argsort(np.linalg.norm(cells - random.random(2), axis=1))[:assemblies])]
    fuel, reactivity = draft.variables(4, assemblies), np.arange(2, 6)
    hidden = 2 * (cells.sum(axis=1) % 2) + random.integers(2, size=assemblies)

    def power(loaded):
        return reactivity[loaded[:, 0]] * reactivity[loaded[:, 1:]].mean(axis=1)

    for own, cell in enumerate(cells):
        around = np.append(own, np.flatnonzero(np.abs(cells - cell).sum(axis=1) == 1))
        limit(draft, power, fuel[around], hidden[around], peak)
    bound_total(draft, fuel, [np.arange(4)] * assemblies, hidden.sum() - 2, 3 * assemblies)
    bound_total(draft, fuel, [np.array([0, 0, 0, 1])] * assemblies, 0, (hidden == 3).sum())
