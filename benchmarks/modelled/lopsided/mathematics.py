"""Graphs, designs and lattice points with given invariants."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft
from ..planting import all_different, exclude_overlaps, observe, shortlist
from ..sampling import even_groups, even_sample


def cyclic_triangles(draft: Draft, random: Generator, vertices: int, counts: float = 0.6) -> None:
    """Orient a complete graph, given how many triangles are cycles within some sets of five vertices. Planted."""
    numbers = {pair: number for number, pair in enumerate(combinations(range(vertices), 2))}
    scopes = np.array([[numbers[pair] for pair in combinations(five, 2)] for five in combinations(range(vertices), 5)])
    lower, higher = np.eye(5, dtype=int)[np.array(np.triu_indices(5, 1))]

    def cycles(forward: np.ndarray) -> np.ndarray:
        """A triangle is a cycle unless one of its vertices beats both others."""
        wins = forward @ lower + (1 - forward) @ higher
        return 10 - (wins * (wins - 1) // 2).sum(axis=1)

    arcs, hidden = draft.variables(2, len(numbers)), random.integers(2, size=len(numbers))
    for scope in even_sample(random, scopes, round(counts * len(numbers))):
        observe(draft, cycles, arcs[scope], hidden[scope])


def bicoloured_triples(draft: Draft, random: Generator, points: int, triples: float = 2.9, colours: int = 3) -> None:
    """Colour the points of a mixed hypergraph so that every triple shows exactly two colours. Planted."""

    def two_colours(values: np.ndarray) -> np.ndarray:
        return (np.diff(np.sort(values)) > 0).sum(axis=1) == 1

    shades, hidden = draft.variables(colours, points), random.permutation(points) % colours
    scopes = np.array(list(combinations(range(points), 3)))
    for triple in even_sample(random, scopes[two_colours(hidden[scopes])], round(triples * points)):
        draft.require(two_colours, shades[triple])


def hamilton_cycles(draft: Draft, random: Generator, vertices: int, chords: float = 0.6) -> None:
    """List the vertices of a nearly cubic graph in the order of a cycle through them all. Planted."""
    hidden, pairs = random.permutation(vertices), np.column_stack(np.triu_indices(vertices, 2))
    extra = even_sample(random, pairs[pairs[:, 1] - pairs[:, 0] < vertices - 1], round(chords * vertices))
    edges = np.vstack([np.column_stack([hidden, np.roll(hidden, 1)]), hidden[extra]])
    visits = draft.variables(vertices, vertices)
    draft.fix(visits[0], 0)
    all_different(draft, visits)
    for pair in zip(visits, np.roll(visits, -1), strict=True):
        draft.allow(np.vstack([edges, edges[:, ::-1]]), *pair)


def ternary_kernel(draft: Draft, random: Generator, columns: int, rows: float = 0.55, entries: int = 7) -> None:
    """Find the vectors of -1, 0 and 1 that a sparse integer matrix maps to zero. One besides zero is planted."""
    vector, hidden = draft.variables(3, columns), random.integers(3, size=columns)
    for used in even_groups(random, columns, round(rows * columns), entries):
        # No weights cancel a lone non-zero entry.
        if np.count_nonzero(hidden[used] - 1) == 1:
            continue
        weights = random.choice([-3, -2, -1, 1, 2, 3], size=entries)
        while weights @ (hidden[used] - 1):
            weights = random.choice([-3, -2, -1, 1, 2, 3], size=entries)
        draft.require(lambda values, own=weights: (values - 1) @ own == 0, vector[used])


def triangle_areas(draft: Draft, random: Generator, points: int, triangles: float = 1.6, side: int = 4) -> None:
    """Put points on a small square lattice so that some triangles among them have given areas. Planted."""

    def doubled_area(values: np.ndarray) -> np.ndarray:
        across, up = np.divmod(values, side)
        return np.abs((across * (np.roll(up, 1, axis=1) - np.roll(up, -1, axis=1))).sum(axis=1))

    places, hidden = draft.variables(side**2, points), random.integers(side**2, size=points)
    for corners in even_groups(random, points, round(triangles * points), 3):
        observe(draft, doubled_area, places[corners], hidden[corners])


def skolem_pairs(draft: Draft, random: Generator, pairs: int, options: int = 12) -> None:
    """Split a range into pairs with given differences, as Skolem did, each from a shortlist of places. Planted."""
    hidden = np.sort(random.permutation(2 * pairs).reshape(-1, 2))
    starts, gaps = draft.variables(2 * pairs, pairs), hidden[:, 1] - hidden[:, 0]
    for start, gap in zip(starts, gaps, strict=True):
        draft.restrict(start, range(2 * pairs - gap))
    shortlist(draft, random, starts, hidden[:, 0], options)
    for one, other in combinations(range(pairs), 2):
        clashes = [0, gaps[one], -gaps[other], gaps[one] - gaps[other]]
        draft.require(lambda first, second, own=clashes: ~np.isin(second - first, own), starts[one], starts[other])


def strong_starters(draft: Draft, random: Generator, pairs: int, options: int = 18) -> None:
    """Pair off the non-zero residues with all differences and sums distinct, as for a Room square, from shortlists."""
    order, claims = 2 * pairs + 1, []
    for gap in range(1, pairs + 1):
        lows = random.permutation(order)
        rows = np.column_stack([lows, lows + gap, 2 * lows + gap]) % order
        claims.append([{low, high, order + total} for low, high, total in rows[rows.all(axis=1)][:options]])
    exclude_overlaps(draft, draft.variables(len(claims[0]), pairs), claims)
