"""Labellings and arrangements from combinatorics and testing."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..covering import permutation
from ..draft import Draft, tuples
from ..planting import edge_numbers, shortlist
from ..unseen.structures import matchings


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


def fulkerson_cover(draft: Draft, random: Generator, pairs: int) -> None:
    """Cover each edge of a cubic graph twice with six perfect matchings. Three, each taken twice, are planted."""
    members, cases = np.array([1 << one | 1 << other for one, other in combinations(range(6), 2)]), tuples(15, 3)
    covers, edges = draft.variables(15, 3 * pairs), edge_numbers(matchings(random, pairs, 3))
    partitions = cases[np.bitwise_or.reduce(members[cases], axis=1) == 63]
    # The matchings are interchangeable, so those at one vertex may be named.
    draft.fix(covers[edges[0]], partitions[0])
    for own in edges:
        draft.allow(partitions, covers[own])


def social_golfers(draft: Draft, random: Generator, blanks: int, weeks: int = 5, members: int = 4) -> None:
    """Fill so many blanks in a plan of five equal groups a week, in which no two golfers meet twice. Planted."""
    # Lines of different slopes in the plane of order five meet once.
    rows, columns = np.divmod(random.permutation(5 * members), 5)
    hidden = (columns + np.arange(weeks)[:, None] * rows) % 5
    plan, given = draft.variables(5, *hidden.shape), random.permutation(hidden.size)[blanks:]
    draft.fix(plan.ravel()[given], hidden.ravel()[given])
    for pair in combinations(plan.T, 2):
        meetings = draft.variables(2, weeks)
        for one, other, meeting in zip(*pair, meetings, strict=True):
            draft.require(lambda first, second, met: (first == second) == met, one, other, meeting)
        draft.allow(np.eye(weeks + 1, weeks, dtype=int), meetings)
    for week, group in np.ndindex(weeks, 5):
        draft.count_matches(plan[week], np.full(5 * members, group), members, 2)


def covering_array(draft: Draft, random: Generator, switches: int, trios: float = 1.7, options: int = 6) -> None:
    """Pick each switch's settings over twelve tests, so that interacting trios are tried in all eight ways. Planted."""
    settings = random.permuted(np.tile([0, 1], (switches, options, 6)), axis=2)
    choices, hidden = draft.variables(options, switches), random.integers(options, size=switches)
    cases, missing = tuples(options, 3), round(trios * switches)
    while missing:
        trio = random.choice(switches, 3, replace=False)
        covered = np.bitwise_or.reduce(1 << ([1, 2, 4] @ settings[trio, cases]), axis=1) == 255
        if covered[(cases == hidden[trio]).all(axis=1)].all():
            draft.allow(cases[covered], choices[trio])
            missing -= 1
