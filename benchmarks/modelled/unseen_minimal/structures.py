"""Decompositions and representations of discrete structures."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..draft import Draft, product, tuples
from ..planting import observe
from ..sampling import even_sample
from ..totals import bound_total


def tensor_rank(draft: Draft, random: Generator, side: int, rank: int = 3, known: int = 13) -> None:
    """Write a cube of bits, few of them known, as a sum of rank-one tensors modulo two: Brent's equations. Planted."""
    factors, hidden = draft.variables(2**rank, 3 * side), random.integers(1, 2**rank, size=3 * side)
    parities = tuples(2, rank).sum(axis=1) % 2
    for entry in even_sample(random, tuples(side, 3) + side * np.arange(3), known * side):
        observe(draft, lambda masks: parities[np.bitwise_and.reduce(masks, axis=1)], factors[entry], hidden[entry])


def matroid_representation(draft: Draft, random: Generator, elements: int, prime: int = 5, lines: float = 1.8) -> None:
    """Place elements in a finite projective plane, so that given trios are three points of a line. Planted."""
    points = np.array([point for point in tuples(prime, 3)[1:] if point[point > 0][0] == 1])
    normals = np.cross(points[:, None], points) % prime
    apart = normals.any(axis=2)
    collinear = (normals @ points.T % prime == 0) & apart & apart[:, None] & apart[:, :, None]
    places, hidden = draft.variables(len(points), elements), random.integers(len(points), size=elements)
    # A frame of four points takes away the plane's symmetry.
    hidden[:4] = np.flatnonzero((points.sum(axis=1) == 1) | (points == 1).all(axis=1))
    draft.fix(places[:4], hidden[:4])
    trios = np.array(list(combinations(range(elements), 3)))
    for trio in even_sample(random, trios[collinear[*hidden[trios].T]], round(lines * elements)):
        draft.require(lambda at: collinear[*at.T], places[trio])


def birkhoff_decomposition(draft: Draft, random: Generator, terms: int, order: int = 8, spread: int = 2) -> None:
    """Write a matrix as a sum of permutation matrices with given weights. Planted."""
    weights, identity = 1 + random.choice(spread * terms, terms, replace=False), np.eye(order, dtype=int)
    ones, matrix = draft.variables(2, terms, order, order), sum(own * random.permutation(identity) for own in weights)
    for term in ones:
        for line in [*term, *term.T]:
            draft.allow(identity, line)
    for (row, column), total in np.ndenumerate(matrix):
        bound_total(draft, ones[:, row, column], np.outer(weights, [0, 1]), total, total)


def equitable_partition(draft: Draft, random: Generator, nodes: int) -> None:
    """Split a directed network into three classes, a node's class setting how many inputs each gives it. Planted."""
    quotient = np.array([[1, 2, 2], [2, 2, 1], [2, 1, 2]])
    classes, hidden, uses = draft.variables(3, nodes), random.permutation(nodes) % 3, np.zeros(nodes)

    def balanced(own: np.ndarray, inputs: np.ndarray) -> np.ndarray:
        return ((inputs[:, :, None] == range(3)).sum(axis=1) == quotient[own]).all(axis=1)

    for node in range(nodes):
        others = np.argsort(uses + random.random(nodes))
        others = others[others != node]
        inputs = np.concatenate(
            [others[hidden[others] == kind][:count] for kind, count in enumerate(quotient[hidden[node]])]
        )
        uses[inputs] += 1
        draft.require(balanced, classes[node], classes[np.sort(inputs)])


def reset_word(draft: Draft, random: Generator, length: int, states: int = 40, beam: int = 300) -> None:
    """Find a word that sends many states of an automaton to the same one. The best of a beam search is planted."""
    # One letter merges states and the other permutes them, so that few words gather many.
    moves = np.array([random.integers(states, size=states), random.permutation(states)])
    moves[0] = np.where(random.random(states) < 0.3, moves[0], random.permutation(states))
    images = np.arange(states)[None]
    for _ in range(length):
        images = np.unique(moves[:, images].reshape(-1, states), axis=0)
        crowds = (images[:, :, None] == images[:, None]).sum(axis=2).max(axis=1)
        images = images[np.argsort(-crowds, kind="stable")[:beam]]
    word, goal = draft.variables(2, length), np.bincount(images[0]).argmax()
    for start in np.flatnonzero(images[0] == goal):
        shifted = (np.roll(moves, -start, axis=1) - start) % states
        follow(draft, word, lambda state, letter, shifted=shifted: shifted[letter, state], [(goal - start) % states])


def sumset(draft: Draft, random: Generator, modulus: int, crowding: float = 0.9) -> None:
    """Find two sets of residues, of a given size, whose sums all lie in a given set. Planted."""
    count = round((crowding * modulus) ** 0.5)
    members, hidden = draft.variables(2, 2, modulus), [random.choice(modulus, count, replace=False) for _ in range(2)]
    sums, pairs = np.add.outer(*hidden) % modulus, product(range(modulus), range(modulus))
    draft.fix(members[0, hidden[0][0]], 1)
    for one, other in pairs[~np.isin(pairs.sum(axis=1) % modulus, sums)]:
        draft.require(lambda both: ~both.all(axis=1), members[[0, 1], [one, other]])
    for flags in members:
        draft.count_matches(flags, np.ones(modulus, int), count, 4)
