"""Labellings of graphs, games, triangulations and matrices."""

from itertools import combinations, count, islice

import numpy as np
from numpy.random import Generator

from ..draft import Draft
from ..planting import observe
from ..sampling import even_groups, even_sample


def oriented_colouring(draft: Draft, random: Generator, vertices: int, order: int = 7) -> None:
    """Map a nearly regular directed graph to the Paley tournament of a prime order, arcs to arcs. Planted."""
    colours, residues, arcs = draft.variables(order, vertices), np.unique(np.arange(1, order) ** 2 % order), []
    for colour in range(order):
        for residue in residues:
            tails, heads = colours[colour::order], colours[(colour + residue) % order :: order]
            arcs += zip(random.permutation(tails), random.permutation(heads), strict=False)
    # The tournament's symmetries take any arc to any other.
    draft.fix(arcs[0], [0, 1])
    for arc in arcs:
        draft.require(lambda tail, head: np.isin((head - tail) % order, residues), *arc)


def grundy_numbers(draft: Draft, random: Generator, positions: int, moves: int = 4) -> None:
    """Give each position of a game with cycles the least number that none of its moves leads to. Planted."""

    def least_missing(values: np.ndarray) -> np.ndarray:
        return (values[..., None] == np.arange(moves + 1)).any(axis=-2).argmin(axis=-1)

    numbers, hidden = draft.variables(moves + 1, positions), np.arange(positions) % moves
    for position in range(positions):
        others = np.delete(np.arange(positions), position)
        reached = random.choice(others, moves, replace=False)
        while least_missing(hidden[reached]) != hidden[position]:
            reached = random.choice(others, moves, replace=False)
        draft.require(lambda own, values: own == least_missing(values), numbers[position], numbers[reached])


def taut_angles(draft: Draft, random: Generator, tetrahedra: int) -> None:
    """Flatten each tetrahedron at two opposite edges, so that each class of six glued edges has two flat. Planted."""
    choices, hidden = draft.variables(3, tetrahedra), random.integers(3, size=tetrahedra)
    # The gluing is a random partition of the edges, which need not make a manifold.
    owners, pairs = np.divmod(np.arange(6 * tetrahedra) // 2, 3)
    flat = pairs == hidden[owners]
    for glued in np.hstack(
        [random.permutation(np.flatnonzero(kind)).reshape(tetrahedra, -1) for kind in (flat, ~flat)]
    ):
        members, places = np.unique(owners[glued], return_inverse=True)

        def full_turn(values: np.ndarray, places: np.ndarray = places, own: np.ndarray = pairs[glued]) -> np.ndarray:
            return (values[:, places] == own).sum(axis=1) == 2

        draft.require(full_turn, choices[members])


def principal_minors(draft: Draft, random: Generator, entries: int, minors: float = 1.0, prime: int = 7) -> None:
    """Fill so many entries of a symmetric matrix over a prime field from principal minors of order three. Planted."""
    cells = list(islice(((row, column) for column in count(1) for row in reversed(range(column))), entries))
    numbers, side = {cell: number for number, cell in enumerate(cells)}, cells[-1][1] + 1
    values, hidden = draft.variables(prime, entries), random.integers(1, prime, size=entries)
    diagonal, ends = random.integers(prime, size=side), np.array(cells)
    # No minor shows that a row and its column were negated, so the entries beside the diagonal are given.
    beside = ends[:, 1] - ends[:, 0] == 1
    draft.fix(values[beside], hidden[beside])
    trios = [[numbers.get(cell, -1) for cell in combinations(rows, 2)] for rows in combinations(range(side), 3)]
    for trio in even_sample(random, np.array([trio for trio in trios if -1 not in trio]), round(minors * entries)):
        opposite = diagonal[np.unique(ends[trio])[::-1]]
        observe(draft, lambda x, own=opposite: (2 * x.prod(axis=1) - x**2 @ own) % prime, values[trio], hidden[trio])


def flow_directions(draft: Draft, random: Generator, pipes: int, degree: int = 10, greatest: int = 11) -> None:
    """Direct each pipe of a network, given the size of its flow and the net supply at each junction. Planted."""
    junctions = round(2 * pipes / degree)
    ends, flows = even_groups(random, junctions, pipes, 2), random.integers(1, greatest + 1, size=pipes)
    forwards, hidden = draft.variables(2, pipes), random.integers(2, size=pipes)
    for junction in range(junctions):
        meeting, sides = np.nonzero(ends == junction)
        outflows = flows[meeting] * (1 - 2 * sides)
        observe(draft, lambda values, own=outflows: values @ own, forwards[meeting], hidden[meeting])
