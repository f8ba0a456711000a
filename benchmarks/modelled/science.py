"""Problems from biology and physics."""

import numpy as np
from numpy.random import Generator

from .draft import Draft, blocks, product, tuples


def motif_finding(
    draft: Draft, random: Generator, length: int, strands: int = 12, width: int = 12, mutations: int = 3
) -> None:
    """Find a word that occurs in each of some random strands of DNA, but for a few mutations."""
    motif, pieces = draft.variables(4, width), blocks(width, 2)
    cases = product(range(length - width + 1), range(4), range(4), range(mutations + 1))
    for strand in random.integers(4, size=(strands, length)):
        start, counts = draft.variables(length - width + 1), draft.variables(mutations + 1, len(pieces) + 1)
        draft.fix(counts[0], 0)
        for index, piece in enumerate(pieces):
            after = cases[:, 3] + (strand[cases[:, :1] + piece] != cases[:, 1:3]).sum(axis=1)
            rows = np.column_stack([cases, after])[after <= mutations]
            draft.allow(rows, start, motif[piece], counts[index : index + 2])


def quartet_placement(draft: Draft, random: Generator, taxa: int, clades: int = 8, quartets: float = 1.5) -> None:
    """Place taxa at the leaves of a balanced tree, so that the two pairs of each random quartet have disjoint paths."""
    cases = tuples(clades, 4)
    distances = np.frexp(cases[:, :, None] ^ cases[:, None])[1]
    # The four-point condition: the true split is the pairing of least total distance.
    rows = cases[distances[:, 0, 1] + distances[:, 2, 3] < distances[:, 0, 2] + distances[:, 1, 3]]
    leaves = draft.variables(clades, taxa)
    for _ in range(round(quartets * taxa)):
        draft.allow(rows, random.choice(leaves, 4, replace=False))


def phase_retrieval(draft: Draft, random: Generator, length: int, block: int = 3) -> None:
    """Recover a binary sequence from its periodic autocorrelation at each lag. Planted."""
    hidden, bits, pieces = random.integers(2, size=length), draft.variables(2, length), blocks(length, block)
    for lag in range(1, (length + 1) // 2):
        total = hidden @ np.roll(hidden, -lag)
        counts = draft.variables(total + 1, len(pieces) + 1)
        draft.fix(counts[[0, -1]], [0, total])
        for index, piece in enumerate(pieces):
            # At short lags the two factors share bits, and a scope has each once.
            scope, factors = np.unique(np.append(piece, (piece + lag) % length), return_inverse=True)

            def accumulates(values, before, after, factors=factors):
                return before + values[:, factors.reshape(2, -1)].all(axis=1).sum(axis=1) == after

            draft.require(accumulates, bits[scope], *counts[index : index + 2])


def lattice_glass(draft: Draft, random: Generator, side: int, density: float = 0.5) -> None:
    """Pack particles on a triangular torus, where each site has a random limit on the neighbours of a particle there.

    Every row holds the same number of particles.
    """
    sites = draft.variables(2, side, side)
    neighbours = [
        np.roll(sites, sign * step, (0, 1)) for step in np.array([[0, 1], [1, 0], [1, 1]]) for sign in (-1, 1)
    ]
    for site, around in zip(sites.ravel(), np.stack(neighbours, axis=-1).reshape(-1, 6), strict=True):
        limit = random.integers(1, 4)
        draft.require(lambda own, others, limit=limit: own * others.sum(axis=1) <= limit, site, around)
    for row in sites:
        draft.count_matches(row, np.ones(side), round(density * side), block=6)
