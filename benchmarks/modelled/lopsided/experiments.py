"""Atoms, spins and grains of sand, told from readings that leave something out."""

from math import isqrt

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product
from ..planting import observe
from ..sampling import even_groups


def alloy_shells(draft: Draft, random: Generator, atoms: int, probed: float = 0.8) -> None:
    """Place three metals on a triangular lattice, given how many neighbours of some atoms are their like. Planted."""
    metals, hidden, width = draft.variables(3, atoms), random.integers(3, size=atoms), isqrt(atoms)
    # The lattice winds round a torus as one helix, so that any number of atoms fits.
    offsets = np.array([0, 1, -1, width, -width, width + 1, -width - 1])
    for atom in np.sort(random.choice(atoms, round(probed * atoms), replace=False)):
        shell = (atom + offsets) % atoms
        observe(draft, lambda values: (values[:, 1:] == values[:, :1]).sum(axis=1), metals[shell], hidden[shell])


def defect_dipoles(draft: Draft, random: Generator, defects: int, spots: float = 0.95, lit: int = 5) -> None:
    """Tell along which bond of a diamond each defect points, from the size of the net dipole of groups. Planted."""
    bonds = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    axes, hidden = draft.variables(len(bonds), defects), random.integers(len(bonds), size=defects)
    for group in even_groups(random, defects, round(spots * defects), lit):
        # Defects on the two sublattices point in opposite senses.
        senses = 1 - 2 * (group % 2)
        observe(draft, lambda values, own=senses: ((own @ bonds[values]) ** 2).sum(axis=1), axes[group], hidden[group])


def hyperfine_fields(draft: Draft, random: Generator, spins: int, nuclei: float = 0.8, coupled: int = 8) -> None:
    """Tell which spins point up from the rough size, but not the sign, of the field at each nucleus. Planted."""
    ups, hidden = draft.variables(2, spins), random.integers(2, size=spins)
    for near in even_groups(random, spins, round(nuclei * spins), coupled):
        couplings = random.choice([-2, -1, 1, 2], size=coupled)
        observe(draft, lambda values, own=couplings: np.abs((2 * values - 1) @ own) // 4, ups[near], hidden[near])


def sandpile_history(draft: Draft, random: Generator, sites: int, steps: int = 5) -> None:
    """Run a sandpile on a torus backwards. At each step, all sites with four grains or more topple. Planted."""
    around = (np.arange(sites)[:, None] + [1, -1, isqrt(sites), -isqrt(sites)]) % sites
    grains, topples = draft.variables(8, steps + 1, sites), draft.variables(2, steps, sites)
    held, received = np.hsplit(product(range(8), *[range(2)] * 4), [1])
    rule = np.hstack([held, received, held // 4, held % 4 + received.sum(axis=1, keepdims=True)])
    hidden = random.integers(8, size=sites)
    for before, toppled, after in zip(grains[:-1], topples, grains[1:], strict=True):
        hidden = hidden % 4 + (hidden[around] // 4).sum(axis=1)
        for site in range(sites):
            draft.allow(rule, before[site], toppled[around[site]], toppled[site], after[site])
    draft.fix(grains[-1], hidden)
