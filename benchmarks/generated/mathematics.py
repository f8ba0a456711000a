"""Combinatorial designs, algebra and geometry."""

from itertools import combinations, permutations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, product, tuples
from .parts.encodings import add_up, all_different, exact_cover, follow, permutation
from .parts.planting import reveal, shortlist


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


def group_equations(draft: Draft, random: Generator, unknowns: int, degree: int = 4) -> None:
    """Solve as many equations as unknowns in a symmetric group, each of the form x a y b z = c. Planted."""
    elements = np.array(list(permutations(range(degree))))
    times = (elements[:, elements][:, :, None] == elements).all(axis=3).argmax(axis=2)
    variables, hidden = draft.variables(len(times), unknowns), random.integers(len(times), size=unknowns)
    cases = tuples(len(times), 3)
    places = np.column_stack([random.permutation(unknowns) for _ in range(3)])
    while (np.diff(np.sort(places)) == 0).any():
        places = random.permuted(places, axis=0)
    for used in places:
        (x, y, z), (a, b) = np.vstack([cases, hidden[used]]).T, random.integers(len(times), size=2)
        words = times[times[times[times[x, a], y], b], z]
        draft.allow(cases[words[:-1] == words[-1]], variables[used])


def hadamard_completion(draft: Draft, random: Generator, blanks: int, prime: int = 19) -> None:
    """Fill so many blanks in a matrix of signs, so that its rows are orthogonal. One of Paley's is planted."""
    order, field = prime + 1, np.arange(prime)
    paley = np.pad(np.isin(np.subtract.outer(field, field) % prime, field[1:] ** 2 % prime), (1, 0), constant_values=1)
    hidden = random.permutation(random.permutation(paley), axis=1) ^ (random.random(order) < 0.5)
    cells, blank = draft.variables(2, order, order), random.permutation(order**2).reshape(order, order) < blanks
    draft.fix(cells[~blank], hidden[~blank])
    for pair in map(list, combinations(range(order), 2)):
        unsettled = blank[pair].any(axis=0)
        differences = np.not_equal(*hidden[pair])[unsettled].sum()
        follow(draft, cells[pair].T[unsettled], lambda total, one, other: total + (one != other), [differences])


def heilbronn_triangles(draft: Draft, random: Generator, points: int, area: float = 1.7, sites: int = 7) -> None:
    """Put each point at one of a few random sites in a square, so that no three make a small triangle."""
    places, chosen = random.random((points, sites, 2)) @ [1, 1j], draft.variables(sites, points)
    cases = tuples(sites, 3)
    for corners in map(list, combinations(range(points), 3)):
        first, second, third = places[corners, cases].T
        # The best attainable area falls roughly with the square of the number of points.
        large = np.abs((np.conj(second - first) * (third - first)).imag) / 2 >= area / points**2
        draft.allow(cases[large], chosen[corners])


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


def matrix_completion(draft: Draft, random: Generator, side: int, rank: int = 5, entries_per_row: int = 7) -> None:
    """Write a Boolean matrix, of which a few random entries are known, as a Boolean product of low rank."""
    left, right = draft.variables(2, 2, side, rank)
    for row, column in random.permutation(product(range(side), range(side)))[: entries_per_row * side]:
        entry = random.integers(2)
        draft.require(lambda one, other, entry=entry: (one & other).any(axis=1) == entry, left[row], right[column])


def matrix_square_root(draft: Draft, random: Generator, blanks: int, order: int = 12) -> None:
    """Fill so many blanks in a matrix of bits, given its square over the integers. Planted."""
    cells, hidden = draft.variables(2, order, order), random.integers(2, size=(order, order))
    given = random.permutation(order**2).reshape(order, order) >= blanks
    draft.fix(cells[given], hidden[given])
    for (row, column), walks in np.ndenumerate(hidden @ hidden):
        steps = map(np.unique, zip(cells[row], cells[:, column], strict=True))
        follow(draft, steps, lambda total, *bits: total + min(bits), [walks])


def origami_creases(draft: Draft, random: Generator, side: int, prescribed: float = 0.3) -> None:
    """Mark a triangular grid's creases as mountain or valley, so that each vertex folds flat, some given. Planted."""
    creases, cases = draft.variables(2, side + 1, side + 1, 3), tuples(2, 6)
    # With equal angles, a vertex folds flat just when mountains and valleys differ by two.
    rows, hidden = cases[np.abs(cases.sum(axis=1) - 3) == 1], np.full(creases.size, -1)
    for row, column in product(range(1, side + 1), range(1, side + 1)):
        arriving = [creases[row, column - 1, 0], creases[row - 1, column, 1], creases[row - 1, column - 1, 2]]
        scope = np.append(arriving, creases[row, column])
        hidden[scope] = random.choice(rows[((rows == hidden[scope]) | (hidden[scope] < 0)).all(axis=1)])
        draft.allow(rows, scope)
    reveal(draft, random, creases.ravel(), np.maximum(hidden, 0), prescribed)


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


def van_der_waerden(draft: Draft, random: Generator, numbers: int, colours: int = 4, barred: float = 0.5) -> None:
    """Colour the first integers with no three-term progression in one colour. Some are barred from a random colour."""
    variables = draft.variables(colours, numbers)
    for first, last in combinations(range(numbers), 2):
        if (last - first) % 2 == 0:
            draft.require(lambda terms: np.ptp(terms, axis=1) > 0, variables[[first, (first + last) // 2, last]])
    for variable in variables[random.random(numbers) < barred]:
        draft.restrict(variable, np.delete(np.arange(colours), random.integers(colours)))
