"""Molecular biology."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from .structures import count_distinct, groups, matchings


def side_chain_packing(draft: Draft, random: Generator, pairs: int, strain: float = 0.13, rotamers: int = 4) -> None:
    """Pick rotamers in a protein's core, so that each residue has a low energy with its five random contacts."""
    residues, cases = 2 * pairs, tuples(rotamers, 6)
    chosen, contacts = draft.variables(rotamers, residues), matchings(random, pairs, 5)
    energies = random.normal(size=(residues, residues, rotamers, rotamers))
    energies = energies + energies.transpose(1, 0, 3, 2)
    for residue, shell in enumerate(contacts):
        energy = energies[residue, shell, cases[:, :1], cases[:, 1:]].sum(axis=1)
        draft.allow(cases[energy <= np.quantile(energy, strain)], chosen[residue], chosen[shell])


def barcode_pooling(draft: Draft, random: Generator, samples: int, pools: float = 1.7, kit: int = 8) -> None:
    """Tag samples for sequencing. The four barcodes in a pool differ, and light both colour channels in each cycle."""
    channels, cases = random.permuted(np.tile(np.arange(kit) % 2, (8, 1)), axis=1), tuples(kit, 4)
    rows = cases[(count_distinct(cases) == 4) & (count_distinct(channels[:, cases]) == 2).all(axis=0)]
    barcodes, pooled = draft.variables(kit, samples), groups(random, samples, pools, 4)
    for pool in pooled:
        draft.allow(rows, barcodes[pool])


def rna_design(draft: Draft, random: Generator, length: int, decoys: float = 5.0, wanted: float = 0.22) -> None:
    """Write an RNA sequence in which some stacks of two base pairs can form, and many rival stacks cannot."""
    bases, cases = draft.variables(4, length), tuples(4, 4)
    # In the order A, U, G, C, a base pairs with the next: Watson-Crick pairs at the ends, the wobble in the middle.
    forms = (np.abs(cases[:, :2] - cases[:, 2:]) == 1).all(axis=1)
    # An odd span rules out odd cycles of pairs, which no sequence has.
    spans = [(start, end) for start in range(length) for end in range(start + 7, length, 2)]
    ends = random.permutation(spans)[: round((wanted + decoys) * length)]
    stacks, targets = bases[ends[:, [0, 0, 1, 1]] + [0, 1, 0, -1]], round(wanted * length)
    for index, stack in enumerate(stacks):
        draft.allow(cases[forms == (index < targets)], stack)
