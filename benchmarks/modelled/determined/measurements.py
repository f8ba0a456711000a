"""Inverse problems, in which each noisy reading says little and all of them together say nearly everything."""

from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator

from ..draft import Draft, product, tuples


def deblurring(draft: Draft, random: Generator, side: int, noise: float = 1.25) -> None:
    """Recover a two-dimensional barcode from a photograph with a three-by-three blur and bounded noise. Planted."""
    modules, hidden = draft.variables(2, side, side), random.integers(2, size=(side, side))
    kernel = random.uniform(0.8, 1.2, 9)
    border = np.pad(np.zeros((side - 2, side - 2), bool), 1, constant_values=True)
    draft.fix(modules[border], hidden[border])
    for window in sliding_window_view(modules, (3, 3)).reshape(-1, 9):
        seen = hidden.flat[window] @ kernel + random.uniform(-noise, noise)
        draft.require(lambda values, seen=seen: np.abs(values @ kernel - seen) <= noise, window)


def multiuser_detection(draft: Draft, random: Generator, senders: int, noise: float = 2.3) -> None:
    """Tell each sender's four-phase symbol from as many noisy, fading carriers, each shared by five. Planted."""
    symbols, hidden = draft.variables(4, senders), random.integers(4, size=senders)
    phases, sent, load = 1j ** np.arange(4), tuples(4, 5), np.zeros(senders)
    for _ in range(senders):
        users = np.argsort(load + random.random(senders))[:5]
        load[users] += 1
        gains = random.uniform(0.7, 1.3, 5) * np.exp(2j * np.pi * random.random(5))
        error = noise * np.sqrt(random.random()) * np.exp(2j * np.pi * random.random())
        heard = phases[hidden[users]] @ gains + error
        draft.allow(sent[np.abs((phases[sent] * gains).sum(axis=1) - heard) <= noise], symbols[users])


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


def partial_digest(draft: Draft, random: Generator, sites: int, room: float = 0.62, error: int = 15) -> None:
    """Place cutting sites on a plasmid so that every distance is a band on a gel, which hides multiplicity. Planted."""
    length = round(room * sites * sites)
    hidden = np.append(0, np.sort(random.choice(np.arange(1, length), sites - 1, replace=False)))
    bands = np.unique(np.subtract.outer(hidden, hidden) % length)
    places = draft.variables(1, sites)
    for site in range(1, sites):
        draft.restrict(places[site], bands[np.abs(bands - hidden[site] - random.integers(-error, error + 1)) <= error])
    for one, other in combinations(places, 2):
        draft.require(lambda first, second: np.isin(second - first, bands[1:]), one, other)
