"""Operations of algebra that are easy to do and hard to undo."""

from itertools import combinations, permutations

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..draft import Draft, tuples


def matrix_square_root(draft: Draft, random: Generator, blanks: int, order: int = 12) -> None:
    """Fill so many blanks in a matrix of bits, given its square over the integers. Planted."""
    cells, hidden = draft.variables(2, order, order), random.integers(2, size=(order, order))
    given = random.permutation(order**2).reshape(order, order) >= blanks
    draft.fix(cells[given], hidden[given])
    for (row, column), walks in np.ndenumerate(hidden @ hidden):
        steps = map(np.unique, zip(cells[row], cells[:, column], strict=True))
        follow(draft, steps, lambda total, *bits: total + min(bits), [walks])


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
