"""Lattices, crystals and compounds."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, product, squares, tuples
from .parts.encodings import add_up
from .parts.planting import observe
from .parts.sampling import matchings, nearest


def crystal_phases(draft: Draft, random: Generator, reflections: int, triplets: float = 2.4, steps: int = 8) -> None:
    """Phase a crystal's strong reflections from estimates of the triplet invariants, as in direct methods. Planted."""
    # Opposite reflections have opposite phases, so half of the lattice suffices. Strong ones lie near its origin.
    lattice = product(*[range(-5, 6)] * 3)
    lattice = lattice[len(lattice) // 2 + 1 :]
    indexes = lattice[np.argsort(np.linalg.norm(lattice, axis=1) * random.uniform(1, 1.4, len(lattice)))[:reflections]]
    related = np.argwhere((indexes[:, None, None] + indexes[:, None] == indexes).all(axis=3))
    related = random.permutation(related[related[:, 0] < related[:, 1]])
    phases, hidden = draft.variables(steps, reflections), random.integers(steps, size=reflections)
    # A shift of the origin changes no invariant, so three reflections define it.
    draft.fix(phases[:3], hidden[:3])
    uses = np.zeros(reflections, int)
    for _ in range(min(len(related), round(triplets * reflections))):
        # The least used reflections come first, since one in few triplets would stay undetermined.
        best = np.argmin(uses[related].sum(axis=1))
        triplet, related = related[best], np.delete(related, best, axis=0)
        uses[triplet] += 1
        lowest = hidden[triplet] @ [1, 1, -1] - random.integers(3)
        draft.require(lambda values, lowest=lowest: (values @ [1, 1, -1] - lowest) % steps < 3, phases[triplet])


def hopfield(draft: Draft, random: Generator, neurons: int, inputs: int = 8) -> None:
    """Find a fixed point of a threshold network, each neuron with a few random inputs and Gaussian weights."""
    states, cases = draft.variables(2, neurons), tuples(2, inputs)
    for neuron in states:
        fires = (2 * cases - 1) @ random.normal(size=inputs) > 0
        sources = random.choice(states[states != neuron], inputs, replace=False)
        draft.allow(np.column_stack([cases, fires]), sources, neuron)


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


def spin_glass(draft: Draft, random: Generator, side: int, excess: float = 0.045) -> None:
    """Find a low-energy state of a torus of spins with random couplings of either sign.

    The energy is counted plaquette by plaquette, in pairs of broken bonds beyond the one that frustration forces.
    """
    spins = squares(np.pad(draft.variables(2, side, side), (0, 1), mode="wrap"))
    across, down = (squares(np.pad(each, (0, 1), mode="wrap")) for each in random.integers(2, size=(2, side, side)))
    couplings = np.hstack([across[:, [0, 2]], down[:, [0, 1]]])
    energies = draft.variables(round(excess * side**2) + 1, side**2 + 1)
    draft.fix(energies[0], 0)
    for index, plaquette in enumerate(spins):

        def accumulates(corners, before, after, opposed=couplings[index]):
            return before + (corners[:, [0, 2, 0, 1]] ^ corners[:, [1, 3, 2, 3]] ^ opposed).sum(axis=1) // 2 == after

        draft.require(accumulates, plaquette, *energies[index : index + 2])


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
