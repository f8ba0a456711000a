"""Genomes, maps, faults and identities, inferred from what a survey or an instrument reports."""

from math import isqrt

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import all_different, observe, shortlist
from ..sampling import even_groups
from ..totals import bound_total


def polyploid_phasing(draft: Draft, random: Generator, sites: int, reads: float = 3.2, span: int = 3) -> None:
    """Tell which two of four chromosomes carry each variant. A linked read comes from one, unnamed. Planted."""
    patterns = tuples(2, 4)[tuples(2, 4).sum(axis=1) == 2]
    carriers, hidden = draft.variables(len(patterns), sites), random.integers(len(patterns), size=sites)
    draft.fix(carriers[0], hidden[0])
    for linked in even_groups(random, sites, round(reads * sites), span):
        alleles = patterns[hidden[linked], random.integers(4)][:, None]
        draft.require(lambda values, read=alleles: (patterns[values] == read).all(axis=1).any(axis=1), carriers[linked])


def map_merging(draft: Draft, random: Generator, cells: int, robots: float = 0.6, steps: int = 14) -> None:
    """Map a two-coloured torus from the logs of robots that know their moves, but not where they began. Planted."""
    floor, hidden, width = draft.variables(2, cells), random.integers(2, size=cells), isqrt(cells)
    starts = draft.variables(cells, round(robots * cells))
    origins = random.integers(cells, size=len(starts))
    draft.fix(starts[0], origins[0])
    for start, origin in zip(starts, origins, strict=True):
        visited = np.cumsum(random.choice([1, -1, width, -width], steps)) % cells
        log = np.full(cells, -1)
        log[visited] = hidden[(origin + visited) % cells]
        for cell in range(cells):
            seen = log[(cell - np.arange(cells)) % cells]
            draft.require(lambda at, colour, seen=seen: seen[at] != 1 - colour, start, floor[cell])


def cryptic_species(
    draft: Draft, random: Generator, specimens: int, assays: float = 1.9, species: int = 4, pooled: int = 5
) -> None:
    """Sort specimens that look alike into species, given how many species each pooled assay detects. Planted."""
    kinds, hidden = draft.variables(species, specimens), np.arange(specimens) % species
    draft.fix(kinds[: species - 1], hidden[: species - 1])
    for pool in even_groups(random, specimens, round(assays * specimens), pooled):
        observe(draft, lambda values: np.count_nonzero(np.diff(np.sort(values)), axis=1), kinds[pool], hidden[pool])


def ambiguous_bearings(draft: Draft, random: Generator, buoys: int, sightings: float = 3, lobes: int = 4) -> None:
    """Tell which of an aerial's lobes each buoy is in, given which way round some trios of buoys lie. Planted."""
    angles = 2 * np.pi * (random.random((buoys, 1)) + np.arange(lobes)) / lobes
    sites = random.uniform(0.5, 1, (buoys, 1)) * np.exp(1j * angles)
    choices, hidden = draft.variables(lobes, buoys), random.integers(lobes, size=buoys)
    draft.fix(choices[0], hidden[0])
    for trio in even_groups(random, buoys, round(sightings * buoys), 3):

        def clockwise(values: np.ndarray, trio: np.ndarray = trio) -> np.ndarray:
            first, second, third = sites[trio, values].T
            return ((third - first) / (second - first)).imag < 0

        observe(draft, clockwise, choices[trio], hidden[trio])


def pauli_errors(draft: Draft, random: Generator, qubits: int, rate: float = 0.15, weight: int = 5) -> None:
    """Find a few Pauli errors on qubits from a syndrome. The checks are random, and need not commute. Planted."""
    errors, count = draft.variables(4, qubits), round(rate * qubits)
    hidden = random.integers(1, 4, size=qubits) * (random.permutation(qubits) < count)
    for support in even_groups(random, qubits, qubits, weight):
        check = random.integers(1, 4, size=weight)

        def syndrome(values: np.ndarray, check: np.ndarray = check) -> np.ndarray:
            return ((values != 0) & (values != check)).sum(axis=1) % 2

        observe(draft, syndrome, errors[support], hidden[support])
    bound_total(draft, errors, [np.array([0, 1, 1, 1])] * qubits, 0, count)


def cable_tracing(
    draft: Draft, random: Generator, wires: int, tests: float = 0.8, candidates: int = 6, clamped: int = 4
) -> None:
    """Match a cable's far ends to its near ends. With half of those live, a clamp counts live far ends. Planted."""
    ends, hidden = draft.variables(wires, wires), random.permutation(wires)
    shortlist(draft, random, ends, hidden, candidates)
    all_different(draft, ends)
    for bundle in even_groups(random, wires, round(tests * wires), clamped):
        live = random.permutation(wires) % 2
        observe(draft, lambda values, live=live: live[values].sum(axis=1), ends[bundle], hidden[bundle])
