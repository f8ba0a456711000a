"""Combinatorial designs to complete, after a part of a known one is erased."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..covering import add_up, exact_cover, permutation
from ..draft import Draft
from ..planting import all_different, shortlist


def steiner_triples(draft: Draft, random: Generator, missing: int, points: int = 37) -> None:
    """Complete a Steiner triple system, in which each pair of points is in one triple, from all but so many."""
    third = np.where(np.eye(points), points, -1)
    # Stinson's hill climbing: a new triple covers two open pairs, and evicts at most one old triple.
    while (third < 0).any():
        point = random.choice(np.flatnonzero((third < 0).any(axis=1)))
        one, other = random.permutation(np.flatnonzero(third[point] < 0))[:2]
        if (evicted := third[one, other]) >= 0:
            third[evicted, [one, other]] = third[[one, other], evicted] = -1
        for first, second, last in (point, one, other), (one, other, point), (other, point, one):
            third[first, second] = third[second, first] = last
    triples = [(*pair, third[pair]) for pair in combinations(range(points), 2) if third[pair] > pair[1]]
    uncovered = {pair for triple in random.permutation(triples)[:missing].tolist() for pair in combinations(triple, 2)}
    options = [list(combinations(triple, 2)) for triple in combinations(range(points), 3)]
    exact_cover(draft, [pairs for pairs in options if uncovered.issuperset(pairs)])


def orthogonal_mate(draft: Draft, random: Generator, blanks: int, prime: int = 11) -> None:
    """Complete a Latin square so that, laid over a given one, it shows each pair of symbols once. Planted."""
    rows, columns = random.permutation(list(np.ndindex(prime, prime))).T
    slope, other_slope = random.permutation(np.arange(1, prime))[:2]
    hidden = random.permutation(prime)[(rows + other_slope * columns) % prime]
    symbols = draft.variables(prime, prime * prime)
    draft.fix(symbols[blanks:], hidden[blanks:])
    for classes in rows, columns, (rows + slope * columns) % prime:
        for number in range(prime):
            all_different(draft, symbols[classes == number])


def costas_array(draft: Draft, random: Generator, missing: int, prime: int = 23) -> None:
    """Complete a radar's order of frequencies, in which no shift in time and frequency matches two pulses. Planted."""
    pulses = prime - 1
    powers = [[pow(root, exponent, prime) - 1 for exponent in range(pulses)] for root in range(2, prime)]
    # Welch's construction: the powers of a primitive root, from any start.
    hidden = np.roll(random.choice([row for row in powers if len(set(row)) == pulses]), random.integers(pulses))
    tones, erased = draft.variables(pulses, pulses), random.permutation(pulses) < missing
    draft.fix(tones[~erased], hidden[~erased])
    for tone in tones[erased]:
        draft.restrict(tone, np.sort(hidden[erased]))
    permutation(draft, tones)
    for lag in range(1, pulses - 1):
        hops = draft.variables(2 * pulses, pulses - lag)
        for hop, early, late in zip(hops, tones[:-lag], tones[lag:], strict=True):
            draft.restrict(hop, np.unique(np.subtract.outer(draft.domains[late], draft.domains[early])) + pulses)
            draft.require(lambda hop, early, late: hop == late - early + pulses, hop, early, late)
        permutation(draft, hops, spare=True)


def magic_square(draft: Draft, random: Generator, blanks: int, side: int = 7) -> None:
    """Complete a square of consecutive numbers, with one sum in each row, column and diagonal. Planted."""
    rows, columns = np.indices((side, side))
    # Two orthogonal squares, Latin on the diagonals too, give the two digits of each number.
    high, low = (random.permutation(side)[(rows + slope * columns) % side] for slope in (2, 3))
    hidden, cells = side * high + low, draft.variables(side * side, side, side)
    erased = random.permutation(side * side).reshape(side, side) < blanks
    draft.fix(cells[~erased], hidden[~erased])
    for cell in cells[erased]:
        draft.restrict(cell, np.sort(hidden[erased]))
    permutation(draft, cells[erased])
    for line in [*cells, *cells.T, cells.diagonal(), cells[::-1].diagonal()]:
        if len(unknown := line[erased.flat[line]]):
            add_up(draft, unknown, hidden.flat[unknown].sum())


def blocked_queens(draft: Draft, random: Generator, side: int, open_squares: int = 8) -> None:
    """Put a queen on one of the few open squares of each row, no two attacking each other. Planted."""
    rows, hidden = np.arange(side), random.permutation(side)

    def attacks(columns):
        return 2 * side - len(np.unique(columns + rows)) - len(np.unique(columns - rows))

    while current := attacks(hidden):
        trial, pair = hidden.copy(), random.integers(side, size=2)
        trial[pair] = hidden[pair[::-1]]
        # A rare step uphill escapes from a local minimum.
        if attacks(trial) <= current + (random.random() < 0.002):
            hidden = trial
    queens = draft.variables(side, side)
    shortlist(draft, random, queens, hidden, open_squares)
    for one, other in combinations(queens, 2):
        draft.require(lambda first, second, gap=other - one: ~np.isin(first - second, [-gap, 0, gap]), one, other)
