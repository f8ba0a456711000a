"""Plans for an orchard, a building site, a mine and a forest."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, adjacent_cells, product
from ..planting import shortlist
from ..scopes import fitting_scopes
from ..totals import bound_total


def orchard_pollination(draft: Draft, random: Generator, trees: int, suited: int = 4, needed: int = 2) -> None:
    """Plant cultivars in rows, so that two of each tree's neighbours bloom with it and have other alleles. Planted."""
    cultivars, width = 24, round(trees**0.5)
    bloom, alleles = random.permutation(cultivars) % 5, np.arange(cultivars) % 3
    blight = np.arange(cultivars) // 3
    pollinates = (np.abs(bloom[:, None] - bloom) <= 1) & (alleles[:, None] != alleles)
    beside = adjacent_cells(-(-trees // width), width)
    beside = beside[beside.max(axis=1) < trees]
    chosen, hidden = draft.variables(cultivars, trees), random.integers(cultivars, size=trees)
    neighbours = [beside[beside[:, 0] == tree, 1] for tree in range(trees)]
    # One greedy pass leaves few trees short of pollen, and those need only what they have.
    for tree in random.permutation(trees):
        hidden[tree] = np.argmax(pollinates[hidden[neighbours[tree]]].sum(axis=0) + random.random(cultivars))
    shortlist(draft, random, chosen, hidden, suited)
    for tree, around in enumerate(neighbours):
        least = min(needed, pollinates[hidden[tree], hidden[around]].sum())

        def fruits(own, others, least=least):
            return pollinates[own[:, None], others].sum(axis=1) >= least

        draft.require(fruits, chosen[tree], chosen[around])
    # Trees that touch, even at a corner, are not prone to the same blight, unless the hidden ones are.
    places = np.column_stack(np.divmod(np.arange(trees), width))
    for pair in np.argwhere(np.triu(np.abs(places[:, None] - places).max(axis=2) == 1)):
        if np.ptp(blight[hidden[pair]]):
            draft.require(lambda one, other: blight[one] != blight[other], *chosen[pair])


def tower_cranes(draft: Draft, random: Generator, cranes: int, footings: int = 3, heights: int = 4) -> None:
    """Erect cranes so that jibs that cross differ in height, and no mast is in the way of a load. Planted."""
    side, jib, spread = 0.95 * cranes**0.5, 1, 0.6

    def clear(one, other):
        # A trolley and its load need most of the jib free of other masts.
        distance = np.linalg.norm(one[..., :2] - other[..., :2], axis=-1)
        return (distance > 2 * jib) | ((distance > 0.7 * jib) & (one[..., 2] != other[..., 2]))

    planted = np.empty((0, 3))
    while len(planted) < cranes:
        tried = np.column_stack([random.uniform(0, side, (200, 2)), random.integers(heights, size=200)])
        free = tried[clear(tried[:, None], planted).all(axis=1)]
        planted = np.vstack([planted, free[:1]])
        # A site that has no room left grows a little.
        side *= 1 if len(free) else 1.002
    options = np.repeat(planted[:, None], footings * heights, axis=1)
    shifts = random.normal(0, spread, (cranes, footings, 2))
    shifts[range(cranes), random.integers(footings, size=cranes)] = 0
    options[..., :2] += np.repeat(shifts, heights, axis=1)
    options[..., 2] = np.tile(range(heights), footings)
    chosen = draft.variables(footings * heights, cranes)
    for one, other in combinations(range(cranes), 2):
        allowed = clear(options[one, :, None], options[other])
        if not allowed.all():
            draft.allow(np.argwhere(allowed), chosen[[one, other]])


def open_pit(draft: Draft, random: Generator, blocks: int, years: int = 8, benches: int = 3, leeway: int = 1) -> None:
    """Dig each block no sooner than those over it, so that the mill gets its ore in every year. Planted."""
    cells = product(range(blocks), range(benches))[:blocks]
    dug, ore = draft.variables(years, blocks), random.integers(6, 16, size=blocks)
    hidden = np.argsort(np.argsort(cells[:, 1] + random.random(blocks))) * years // blocks
    over = (cells[:, None, 1] + 1 == cells[:, 1]) & (np.abs(cells[:, None, 0] - cells[:, 0]) <= 1)
    for upper, lower in np.argwhere(over):
        draft.require(np.less_equal, dug[upper], dug[lower])
    for year in range(years):
        milled = ore[hidden == year].sum()
        bound_total(draft, dug, np.outer(ore, np.arange(years) == year), milled - leeway, milled + leeway)


def fuel_breaks(draft: Draft, random: Generator, stands: int, paths: float = 3.1, ranges: float = 1.4) -> None:
    """Clear stands of forest so that each likely path of a fire is cut and each herd keeps some cover. Planted."""
    cleared, hidden = draft.variables(2, stands), random.permutation(stands) % 2

    def cut(path):
        return path.any(axis=1)

    def sheltered(home):
        return home.sum(axis=1) <= 3

    for path in fitting_scopes(random, cut, hidden, 4, paths):
        draft.require(cut, cleared[path])
    for home in fitting_scopes(random, sheltered, hidden, 5, ranges):
        draft.require(sheltered, cleared[home])
