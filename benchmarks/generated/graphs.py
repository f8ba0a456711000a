"""Colourings, labellings and covers of graphs and set systems."""

from itertools import combinations, permutations, product

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, tuples
from .parts.encodings import permutation
from .parts.planting import shortlist
from .parts.sampling import edge_numbers, matchings


def betweenness(draft: Draft, random: Generator, items: int, ranks: int = 14, triples_per_item: float = 1.25) -> None:
    """Rank items, ties allowed, so that the middle one of each random triple lies strictly between the other two."""
    variables = draft.variables(ranks, items)
    for _ in range(round(triples_per_item * items)):
        triple = random.choice(variables, 3, replace=False)
        draft.require(lambda first, middle, last: (middle - first) * (last - middle) > 0, *triple)


def covering_map(draft: Draft, random: Generator, sheets: int, base: int = 7) -> None:
    """Map a random lift of a circulant graph back onto it, one to one around each vertex. Planted."""
    names, steps = random.permutation(draft.variables(base, base * sheets)).reshape(base, sheets), [1, 2]
    neighbours = {name: [] for name in range(names.size)}
    for vertex in range(base):
        for step in steps:
            for one, other in zip(names[vertex], random.permutation(names[(vertex + step) % base]), strict=True):
                neighbours[one].append(other)
                neighbours[other].append(one)
    stars = np.array([(0, *around) for around in permutations([*steps, *np.negative(steps)])])
    rows = np.concatenate([(stars + vertex) % base for vertex in range(base)])
    for name, around in neighbours.items():
        draft.allow(rows, name, around)


def discrepancy(draft: Draft, random: Generator, points: int, members: int = 10, sets_per_point: float = 0.5) -> None:
    """Colour points red and blue so that each of some random sets has equally many of both."""
    red = draft.variables(2, points)
    for _ in range(round(sets_per_point * points)):
        draft.require(lambda flags: 2 * flags.sum(axis=1) == members, random.choice(red, members, replace=False))


def domatic_partition(draft: Draft, random: Generator, half_order: int, parts: int = 4, degree: int = 4) -> None:
    """Split the vertices of a random regular graph into so many dominating sets."""
    part = draft.variables(parts, 2 * half_order)
    for vertex, around in enumerate(matchings(random, half_order, degree, "F")):
        draft.require(lambda seen: np.bitwise_or.reduce(1 << seen, axis=1) == 2**parts - 1, part[[vertex, *around]])


def fulkerson_cover(draft: Draft, random: Generator, pairs: int) -> None:
    """Cover each edge of a cubic graph twice with six perfect matchings. Three, each taken twice, are planted."""
    members, cases = np.array([1 << one | 1 << other for one, other in combinations(range(6), 2)]), tuples(15, 3)
    covers, edges = draft.variables(15, 3 * pairs), edge_numbers(matchings(random, pairs, 3))
    partitions = cases[np.bitwise_or.reduce(members[cases], axis=1) == 63]
    # The matchings are interchangeable, so those at one vertex may be named.
    draft.fix(covers[edges[0]], partitions[0])
    for own in edges:
        draft.allow(partitions, covers[own])


def graceful_labelling(draft: Draft, random: Generator, edges: int, options: int = 6) -> None:
    """Label vertices differently, each from a shortlist, so that all the differences along edges differ. Planted."""
    lengths = np.arange(1, edges + 1)
    lower = random.integers(edges + 1 - lengths)
    hidden, ends = np.unique([lower, lower + lengths], return_inverse=True)
    labels, differences = draft.variables(edges + 1, len(hidden)), draft.variables(edges, edges)
    shortlist(draft, random, labels, hidden, options)
    for pair, difference in zip(random.permutation(ends.reshape(2, -1).T), differences, strict=True):
        draft.require(lambda one, other, gap: np.abs(one - other) == gap + 1, *labels[pair], difference)
    permutation(draft, labels, spare=True)
    permutation(draft, differences)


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


def stable_arguments(draft: Draft, random: Generator, arguments: int, attackers: int = 8) -> None:
    """Accept exactly those arguments that no accepted one attacks, as in Dung's stable semantics. Planted."""
    accepted, cases = draft.variables(2, arguments), tuples(2, attackers)
    # About this share is accepted in a stable extension of an unplanted framework.
    hidden, rows = random.permutation(arguments) < 0.19 * arguments, np.column_stack([~cases.any(axis=1), cases])
    for argument in range(arguments):
        others = np.delete(np.arange(arguments), argument)
        rivals = random.choice(others, attackers, replace=False)
        while hidden[rivals].any() == hidden[argument]:
            rivals = random.choice(others, attackers, replace=False)
        draft.allow(rows.astype(int), accepted[[argument, *rivals]])


def star_colouring(draft: Draft, random: Generator, half_order: int, colours: int = 4, degree: int = 4) -> None:
    """Colour a random regular graph properly, with at least three colours on every path of four vertices."""

    def is_varied(path: np.ndarray) -> np.ndarray:
        return np.diff(path).all(axis=1) & (path[:, :2] != path[:, 2:]).any(axis=1)

    colour, neighbours = draft.variables(colours, 2 * half_order), matchings(random, half_order, degree, "F")
    for second, around in enumerate(neighbours):
        for third in around[around > second]:
            for first, last in product(around, neighbours[third]):
                if len({first, second, third, last}) == 4:
                    draft.require(is_varied, colour[[first, second, third, last]])
