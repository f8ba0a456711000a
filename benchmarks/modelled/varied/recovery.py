"""Hidden quantities, recovered from indirect evidence."""

import numpy as np
from numpy.random import Generator

from ..covering import distances, permutation, random_tour
from ..draft import Draft, tuples
from ..planting import observe
from ..unseen.structures import groups


def learning_with_errors(draft: Draft, random: Generator, length: int, samples: float = 1.1, modulus: int = 17) -> None:
    """Find a ternary secret from sparse inner products modulo a prime, each off by at most two. Planted."""
    secret, hidden, cases = draft.variables(3, length), random.integers(3, size=length), tuples(3, 6)
    for used in groups(random, length, samples, 6):
        errors = (cases - hidden[used]) @ random.integers(1, modulus, size=6) + random.integers(5)
        draft.allow(cases[errors % modulus < 5], secret[used])


def power_analysis(draft: Draft, random: Generator, words: int, rounds: int = 2) -> None:
    """Recover a cipher's state from a power trace that gives two likely Hamming weights for each half-byte. Planted."""
    box, weights = random.permutation(16), tuples(2, 4).sum(axis=1)
    states, hidden = draft.variables(16, rounds + 1, words), [random.integers(16, size=words)]
    wiring = [random.permutation(words)[np.add.outer(range(words), [0, 1, 3]) % words] for _ in range(rounds)]

    def substitute(inputs: np.ndarray) -> np.ndarray:
        return box[np.bitwise_xor.reduce(inputs, axis=1)]

    for sources in wiring:
        hidden.append(substitute(hidden[-1][sources]))
    for word, value in zip(states.flat, np.ravel(hidden), strict=True):
        reading = weights[value] + random.choice([-0.5, 0.5])
        draft.restrict(word, np.flatnonzero(np.abs(weights - reading) < 1))
    for step, word in np.ndindex(rounds, words):
        scope = states[step, wiring[step][word]], states[step + 1, word]
        draft.require(lambda inputs, output: substitute(inputs) == output, *scope)


def seismic_statics(draft: Draft, random: Generator, stations: int, traces: int = 6, peaks: int = 4) -> None:
    """Find the delays of shots, receivers and midpoints, whose sum is at a correlation peak of each trace. Planted."""
    delays, hidden = draft.variables(7, 3, stations), random.integers(7, size=(3, stations))
    cases = tuples(7, 3)
    for shot in range(stations):
        for offset in random.choice(np.arange(-7, 8), traces, replace=False):
            places = [0, 1, 2], (shot + offset * np.array([0, 2, 1])) % stations
            lags = [hidden[places].sum(), *random.choice(np.arange(3, 16), peaks - 1, replace=False)]
            draft.allow(cases[np.isin(cases.sum(axis=1), lags)], delays[places])


def resonance_assignment(draft: Draft, random: Generator, residues: int, kinds: int = 4, seen: float = 0.2) -> None:
    """Match a protein's NMR spin systems to residues of their kind, so that those with a cross-peak touch. Planted."""
    shape = 4, 4, -(-residues // 16)
    chain = random_tour(random, distances(*shape) == 1)[:residues]
    touching = (distances(*shape, norm=np.inf) == 1) & (distances(*shape) <= 2)
    touching, kind = touching[np.ix_(chain, chain)], random.integers(kinds, size=residues)
    places, hidden = draft.variables(residues, residues), random.permutation(residues)
    for place, residue in zip(places, hidden, strict=True):
        draft.restrict(place, np.flatnonzero(kind == kind[residue]))
    for pair in np.argwhere(np.triu(touching[np.ix_(hidden, hidden)])):
        if random.random() < seen:
            draft.require(lambda one, other: touching[one, other], *places[pair])
    permutation(draft, places)


def metabolic_fluxes(draft: Draft, random: Generator, metabolites: int, reactions: float = 2.2) -> None:
    """Find the rates of a cell's reactions, given roughly how fast each metabolite builds up or runs down. Planted."""
    count = round(reactions * metabolites)
    rates, hidden = draft.variables(3, count), random.integers(3, size=count)
    # Each reaction takes part in about three balances, and so each balance fits in one table.
    slots = np.concatenate([random.permutation(count) for _ in range(3)])
    for involved in map(np.unique, np.array_split(slots, metabolites)):
        yields = random.choice([-2, -1, -1, 1, 1, 2], len(involved))
        observe(draft, lambda values, yields=yields: values @ yields // 2, rates[involved], hidden[involved])
