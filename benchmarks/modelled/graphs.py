"""Colourings and flows on random graphs and set systems."""

from itertools import product

import numpy as np
from numpy.random import Generator

from .draft import Draft


def random_neighbours(random: Generator, vertices: int, degree: int) -> np.ndarray:
    """A regular graph on an even number of vertices, as a union of disjoint perfect matchings."""
    neighbours = np.empty((vertices, 0), dtype=int)
    while neighbours.shape[1] < degree:
        pairs, partner = random.permutation(vertices).reshape(-1, 2), np.empty((vertices, 1), dtype=int)
        partner[pairs, 0] = pairs[:, ::-1]
        if (neighbours != partner).all():
            neighbours = np.hstack([neighbours, partner])
    return neighbours


def domatic_partition(draft: Draft, random: Generator, half_order: int, parts: int = 4, degree: int = 4) -> None:
    """Split the vertices of a random regular graph into so many dominating sets."""
    part = draft.variables(parts, 2 * half_order)
    for vertex, around in enumerate(random_neighbours(random, len(part), degree)):
        draft.require(lambda seen: np.bitwise_or.reduce(1 << seen, axis=1) == 2**parts - 1, part[[vertex, *around]])


def star_colouring(draft: Draft, random: Generator, half_order: int, colours: int = 4, degree: int = 4) -> None:
    """Colour a random regular graph properly, with at least three colours on every path of four vertices."""

    def is_varied(path: np.ndarray) -> np.ndarray:
        return np.diff(path).all(axis=1) & (path[:, :2] != path[:, 2:]).any(axis=1)

    colour, neighbours = draft.variables(colours, 2 * half_order), random_neighbours(random, 2 * half_order, degree)
    for second, around in enumerate(neighbours):
        for third in around[around > second]:
            for first, last in product(around, neighbours[third]):
                if len({first, second, third, last}) == 4:
                    draft.require(is_varied, colour[[first, second, third, last]])


def discrepancy(draft: Draft, random: Generator, points: int, members: int = 10, sets_per_point: float = 0.5) -> None:
    """Colour points red and blue so that each of some random sets has equally many of both."""
    red = draft.variables(2, points)
    for _ in range(round(sets_per_point * points)):
        draft.require(lambda flags: 2 * flags.sum(axis=1) == members, random.choice(red, members, replace=False))


def load_flow(draft: Draft, random: Generator, half_order: int, angles: int = 9, tolerance: float = 0.3) -> None:
    """Find the phase angles in a cubic power grid from the power, a sum of sines, metered at each bus. Planted."""
    hidden, phases = random.integers(angles, size=2 * half_order), draft.variables(angles, 2 * half_order)
    susceptances = random.uniform(0.5, 1, size=(len(phases), len(phases)))
    susceptances += susceptances.T
    draft.fix(phases[0], hidden[0])
    for bus, around in enumerate(random_neighbours(random, len(phases), 3)):

        def balances(own, others, lines=susceptances[bus, around], true=hidden[bus] - hidden[around]):
            errors = np.sin(2 * np.pi / angles * (own[:, None] - others)) - np.sin(2 * np.pi / angles * true)
            return np.abs(errors @ lines) <= tolerance

        draft.require(balances, phases[bus], phases[around])
