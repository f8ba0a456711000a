"""Geometry and topology."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, squares, tuples
from .structures import count_distinct


def heilbronn_triangles(draft: Draft, random: Generator, points: int, area: float = 1.7, sites: int = 7) -> None:
    """Put each point at one of a few random sites in a square, so that no three make a small triangle."""
    places, chosen = random.random((points, sites, 2)) @ [1, 1j], draft.variables(sites, points)
    cases = tuples(sites, 3)
    for corners in map(list, combinations(range(points), 3)):
        first, second, third = places[corners, cases].T
        # The best attainable area falls roughly with the square of the number of points.
        large = np.abs((np.conj(second - first) * (third - first)).imag) / 2 >= area / points**2
        draft.allow(cases[large], chosen[corners])


def knot_colouring(draft: Draft, random: Generator, strands: int, twists: int = 40, symbols: int = 5) -> None:
    """Label the arcs of a random closed braid with transpositions, conjugated at each crossing and not all the same."""
    swaps = [frozenset(pair) for pair in combinations(range(symbols), 2)]
    rows = [
        (above, below, swaps.index(over ^ under) if len(over & under) == 1 else below)
        for above, over in enumerate(swaps)
        for below, under in enumerate(swaps)
    ]
    tops = draft.variables(len(swaps), strands)
    arcs, braid = tops.copy(), random.integers([strands - 1, 2], size=(twists * strands, 2))
    for place, sign in braid:
        over, under, emerging = place + sign, place + 1 - sign, draft.variables(len(swaps))
        draft.allow(rows, arcs[over], arcs[under], emerging)
        arcs[over], arcs[under] = emerging, arcs[over]
    for top, bottom in zip(tops, arcs, strict=True):
        if top != bottom:
            draft.require(np.equal, top, bottom)
    # Renaming the symbols can give the first arc any label.
    draft.fix(tops[0], 0)
    draft.require(np.not_equal, tops[0], tops[-1])


def sperner_labelling(draft: Draft, random: Generator, width: int, height: int = 7) -> None:
    """Label a randomly triangulated grid, against Sperner's lemma, with no triangle of three labels. Impossible."""
    labels, cases = draft.variables(3, height, width), tuples(3, 3)
    # The top, the left and the rest of the border stand for the three sides of a triangle.
    for border, absent in [(labels[0], 2), (labels[:, 0], 1), (labels[-1], 0), (labels[:, -1], 0)]:
        for vertex in border:
            draft.restrict(vertex, np.setdiff1d(draft.domains[vertex], absent))
    for corners in squares(labels):
        for omitted in random.choice([[0, 3], [1, 2]]):
            draft.allow(cases[count_distinct(cases) < 3], np.delete(corners, omitted))
