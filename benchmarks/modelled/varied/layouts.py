"""Things that must keep out of each other's way."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import exclude_overlaps


def lightpath_routing(draft: Draft, random: Generator, demands: int, side: int = 14, colours: int = 2) -> None:
    """Give each demand on an optical torus one of two routes and a wavelength of its own on each fibre. Planted."""

    def fibres(start: np.ndarray, moves: np.ndarray) -> list[frozenset]:
        nodes = np.cumsum([start, *moves], axis=0) % side @ [side, 1]
        return [frozenset(pair) for pair in pairwise(nodes.tolist())]

    claims, taken = [], set()
    # The network may fill up before all the demands are placed.
    for _ in range(50 * demands):
        start, directions = random.integers(side, size=2), np.diag(random.choice([-1, 1], 2))
        moves = np.repeat(directions, random.integers(1, 3, size=2), axis=0)
        routes = fibres(start, moves), fibres(start, moves[::-1])
        options = [{(fibre, colour) for fibre in route} for route in routes for colour in range(colours)]
        if free := [option for option in options if taken.isdisjoint(option)]:
            taken |= free[random.integers(len(free))]
            claims.append(options)
        if len(claims) == demands:
            break
    exclude_overlaps(draft, draft.variables(2 * colours, len(claims)), claims)


def map_labelling(draft: Draft, random: Generator, side: int, attempts: float = 0.3) -> None:
    """Put each town's name in one of eight places around it, so that no two names overlap. Planted."""
    anchors = np.delete(tuples(3, 2), 4, axis=0)
    claims, taken = [], set()
    for town in random.integers(side, size=(round(attempts * side**2), 2)):
        extent = np.array([2, random.integers(3, 7)])
        letters = np.argwhere(np.ones(extent))
        options = [set(map(tuple, (town - anchor * extent // 2 + letters).tolist())) for anchor in anchors]
        if taken.isdisjoint(hidden := options[random.integers(8)]):
            taken |= hidden
            claims.append(options)
    exclude_overlaps(draft, draft.variables(8, len(claims)), claims)


def antenna_bearings(draft: Draft, random: Generator, masts: int, spots: float = 5.5, margin: float = 0.85) -> None:
    """Turn each antenna one of six ways, so that at every surveyed spot one of three signals stands out. Planted."""
    bearings, hidden, cases = draft.variables(6, masts), random.integers(6, size=masts), tuples(6, 3)
    missing = round(spots * masts)
    while missing:
        heard = random.choice(masts, 3, replace=False)
        # The gain in decibels falls as a beam turns away from the spot.
        powers = 10 ** (0.5 * np.cos((cases - random.uniform(0, 6, 3)) * np.pi / 3))
        served = powers.max(axis=1) > margin * (powers.sum(axis=1) - powers.max(axis=1))
        if served[(cases == hidden[heard]).all(axis=1)].all():
            draft.allow(cases[served], bearings[heard])
            missing -= 1
