"""Messages, sequences and sources, recovered from what a channel or an instrument lets through."""

import numpy as np
from numpy.random import Generator

from ..covering import claim_once, permutation
from ..draft import Draft, tuples
from ..planting import observe, shortlist


def jammed_codeword(draft: Draft, random: Generator, length: int, tones: int = 31, heard: int = 13) -> None:
    """Decode a low-density code over a prime field, each symbol sent as a tone among a jammer's tones. Planted."""
    symbols, hidden = draft.variables(tones, length), random.integers(tones, size=length)
    shortlist(draft, random, symbols, hidden, heard)
    slots = np.concatenate([random.permutation(length) for _ in range(3)])
    for checked in map(np.unique, np.array_split(slots, -(-len(slots) // 4))):
        factors = random.integers(1, tones, size=len(checked))
        observe(draft, lambda values, factors=factors: values @ factors % tones, symbols[checked], hidden[checked])


def hybridisation(draft: Draft, random: Generator, length: int, chips: int = 3, lit: float = 0.53) -> None:
    """Sequence a plasmid from the gapped probes that light up on a few chips, many of them falsely. Planted."""
    bases, hidden, probes = draft.variables(4, length), random.integers(4, size=length), tuples(4, 4)
    for _ in range(chips):
        sites = np.add.outer(range(length), random.choice(length // 2, 4, replace=False)) % length
        brightness = random.random(len(probes))
        brightness[np.ravel_multi_index(hidden[sites].T, [4] * 4)] = 1
        spectrum = probes[brightness >= np.quantile(brightness, 1 - lit)]
        for site in sites:
            draft.allow(spectrum, bases[site])


def deghosting(draft: Draft, random: Generator, targets: int, ghosts: float = 5) -> None:
    """Group the bearings taken at three stations into targets, where many lines meet at mere ghosts. Planted."""
    stations = 2 * np.exp(2j * np.pi * np.arange(3) / 3)
    places = np.sqrt(random.random(targets)) * np.exp(2j * np.pi * random.random(targets))
    normals = 1j * np.exp(1j * np.angle(places - stations[:, None]))
    lines = np.stack([normals.real, normals.imag, (normals.conj() * stations[:, None]).real], axis=2)
    lines = np.array([random.permutation(own) for own in lines])
    # Three lines meet where their determinant vanishes.
    misses = np.abs(np.cross(lines[0][:, None], lines[1]) @ lines[2].T)
    meeting = misses <= np.quantile(misses, (1 + ghosts) / targets**2)
    partners = draft.variables(targets, targets, 2)
    for pair, rows in zip(partners, map(np.argwhere, meeting), strict=True):
        for partner, column in zip(pair, rows.T, strict=True):
            draft.restrict(partner, np.unique(column))
        draft.allow(rows, pair)
    for station in partners.T:
        permutation(draft, station)


def pulse_deinterleaving(draft: Draft, random: Generator, radars: int, pulses: int = 4, busy: float = 0.7) -> None:
    """Split a train of pulses into bursts, one from each radar, whose repetition intervals are known. Planted."""
    slots, train, intervals = round(radars * pulses / busy), set(), []

    def burst(start: int, interval: int) -> set[int]:
        return {(start + pulse * interval) % slots for pulse in range(pulses)}

    for interval in random.permutation(np.arange(1, slots // 2)).tolist():
        free = [start for start in range(slots) if len(burst(start, interval) - train) == pulses]
        if free and len(intervals) < radars:
            train |= burst(int(random.choice(free)), interval)
            intervals.append(interval)
    starts, claims = draft.variables(slots, len(intervals)), []
    for variable, interval in zip(starts, intervals, strict=True):
        draft.restrict(variable, [start for start in range(slots) if burst(start, interval) <= train])
        claims.append([burst(start, interval) for start in draft.domains[variable]])
    claim_once(draft, starts, claims)


def ptychography(draft: Draft, random: Generator, side: int, step: float = 1.0) -> None:
    """Recover a four-phase specimen from the rough amplitude that a fresh speckle scatters at each place. Planted."""
    phases, hidden = draft.variables(4, side * side), random.integers(4, size=side * side)
    draft.fix(phases[0], hidden[0])
    for row, column in np.ndindex(side, side):
        lit = (row + np.array([0, 0, 0, 1, -1])) % side * side + (column + np.array([0, 1, -1, 0, 0])) % side
        waves = np.outer(np.exp(2j * np.pi * random.random(5)), 1j ** np.arange(4))

        def amplitude(values: np.ndarray, waves: np.ndarray = waves) -> np.ndarray:
            return np.abs(waves[range(5), values].sum(axis=1)) // step

        observe(draft, amplitude, phases[lit], hidden[lit])
