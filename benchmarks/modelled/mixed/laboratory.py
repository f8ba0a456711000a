"""Molecules, specimens and their arrangements, worked out from the readings of experiments."""

from itertools import combinations, permutations

import numpy as np
from numpy.random import Generator

from ..covering import add_up
from ..draft import Draft, tuples
from ..planting import nearest, observe
from ..unseen.structures import matchings


def common_lines(draft: Draft, random: Generator, pairs: int, degree: int = 6, peaks: int = 14) -> None:
    """Turn micrographs by the icosahedron's rotations, given the peaks of each pair's relative rotation. Planted."""
    turns = [turn for turn in permutations(range(5)) if sum(a > b for a, b in combinations(turn, 2)) % 2 == 0]
    composed = np.array([[turns.index(tuple(one[axis] for axis in other)) for other in turns] for one in turns])
    images, hidden = draft.variables(60, 2 * pairs), random.integers(60, size=2 * pairs)
    draft.fix(images[0], hidden[0])
    for one, others in enumerate(matchings(random, pairs, degree)):
        for other in others[others > one]:
            scores = random.random(60) + (composed[hidden[one]] == hidden[other])
            likely = np.argsort(-scores)[:peaks]
            draft.require(
                lambda first, second, likely=likely: (composed[first][:, likely] == second[:, None]).any(axis=1),
                *images[[one, other]],
            )


def serotyping(draft: Draft, random: Generator, cells: int, tests: int = 7, known: int = 3) -> None:
    """Find each cell's three antigens and each serum's three antibodies, given how many match in tests. Planted."""
    trios = tuples(2, 7)[tuples(2, 7).sum(axis=1) == 3]
    matches = trios @ trios.T
    types, hidden = draft.variables(len(trios), 2, cells), random.integers(len(trios), size=(2, cells))
    draft.fix(types[0, :known], hidden[0, :known])
    for cell, serum in sorted({pair for _ in range(tests) for pair in enumerate(random.permutation(cells))}):
        tested = [0, 1], [cell, serum]
        observe(draft, lambda values: matches[values[:, 0], values[:, 1]], types[tested], hidden[tested])


def structure_elucidation(draft: Draft, random: Generator, atoms: int, seen: float = 0.9, known: float = 0.5) -> None:
    """Complete a carbon cage, three bonds to an atom, given pairs that NMR shows to be two bonds apart. Planted."""
    neighbours, bonds = matchings(random, atoms // 2, 3), np.zeros((atoms // 2 * 2,) * 2, int)
    atoms = len(bonds)
    bonds[np.triu_indices(atoms, 1)] = draft.variables(2, atoms * (atoms - 1) // 2)
    bonds += bonds.T
    for atom, bond in np.ndindex(atoms, 3):
        if atom < neighbours[atom, bond] and random.random() < known:
            draft.fix(bonds[atom, neighbours[atom, bond]], 1)
    for atom, own in enumerate(bonds):
        add_up(draft, np.delete(own, atom), 3)
    for one, other in sorted({pair for around in neighbours for pair in combinations(sorted(around), 2)}):
        if random.random() < seen:
            middle = draft.variables(atoms)
            draft.restrict(middle, np.delete(range(atoms), [one, other]))
            for atom in draft.domains[middle]:
                draft.require(
                    lambda chosen, both, atom=atom: (chosen != atom) | both.all(axis=1),
                    middle,
                    bonds[atom, [one, other]],
                )


def tile_assembly(draft: Draft, random: Generator, side: int, glues: int = 6, imaged: float = 1.1) -> None:
    """Find the seed from which DNA tiles, each set by two glues, grew a crystal with some marks imaged. Planted."""
    inputs = tuples(glues, 2)
    tiles, marked = np.hstack([inputs, random.permutation(inputs)]), random.permutation(len(inputs)) % 2
    across, down = draft.variables(glues, side, side + 1), draft.variables(glues, side + 1, side)
    west, north = random.integers(glues, size=(2, side))
    # The marks hold about as many bits as the seed.
    shown = random.permutation(side * side).reshape(side, side) < imaged * 2 * side * np.log2(glues)
    for row, column in np.ndindex(side, side):
        tile = west[row] * glues + north[column]
        west[row], north[column] = tiles[tile, 2:]
        fitting = tiles[marked == marked[tile]] if shown[row, column] else tiles
        draft.allow(fitting, across[row, column], down[row, column], across[row, column + 1], down[row + 1, column])


def magnetic_grains(draft: Draft, random: Generator, grains: int, scans: float = 2.25, step: float = 2.4) -> None:
    """Tell along which of six axes each grain of a rock is magnetised, from a coarse scan of its field. Planted."""
    axes, hidden = draft.variables(6, grains), random.integers(6, size=grains)
    around = nearest(random, grains, 30)
    for grain in np.arange(round(scans * grains)) % grains:
        sensed = np.append(grain, random.choice(around[grain, 1:], 3, replace=False))
        couplings = random.normal(size=(4, 3))
        couplings /= np.linalg.norm(couplings, axis=1, keepdims=True)
        fields = np.hstack([couplings, -couplings])

        def reading(values: np.ndarray, fields: np.ndarray = fields) -> np.ndarray:
            return fields[range(4), values].sum(axis=1) // step

        observe(draft, reading, axes[sensed], hidden[sensed])
