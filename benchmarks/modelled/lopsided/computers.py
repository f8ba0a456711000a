"""Memories, pictures, texts and identifiers, told from digests of them or kept apart."""

from functools import reduce
from math import isqrt, log

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..draft import Draft, product
from ..planting import observe
from ..sampling import even_groups, even_sample


def bus_toggles(draft: Draft, random: Generator, words: int, bursts: float = 1.4, wires: int = 3) -> None:
    """Recover the words in a memory from how often the wires of its bus toggle during bursts of four. Planted."""

    def toggles(values: np.ndarray) -> np.ndarray:
        return np.bitwise_count(values[:, 1:] ^ values[:, :-1]).sum(axis=1)

    stored, hidden = draft.variables(2**wires, words), random.integers(2**wires, size=words)
    for burst in even_groups(random, words, round(bursts * words), 4):
        observe(draft, toggles, stored[burst], hidden[burst])


def run_lengths(
    draft: Draft, random: Generator, pixels: int, strips: float = 0.9, colours: int = 3, length: int = 6
) -> None:
    """Recover a picture on a twisted torus from the number of runs to which straight strips compress. Planted."""
    picture, hidden, width = draft.variables(colours, pixels), random.integers(colours, size=pixels), isqrt(pixels)
    starts, steps = product(range(pixels), [1, width - 1, width, width + 1]).T
    lines = (starts[:, None] + np.outer(steps, range(length))) % pixels
    # On a small torus a strip can run into itself.
    lines = lines[np.diff(np.sort(lines)).all(axis=1)]
    for strip in even_sample(random, lines, round(strips * pixels)):
        observe(draft, lambda values: np.count_nonzero(np.diff(values), axis=1), picture[strip], hidden[strip])


def rolling_hashes(
    draft: Draft, random: Generator, length: int, spare: int = 7, letters: int = 3, modulus: int = 31, window: int = 9
) -> None:
    """Recover a circular text, up to a few letters, from polynomial hashes of overlapping passages. Planted."""
    text, hidden = draft.variables(letters, length), random.integers(letters, size=length)
    passages = round((length - spare) * log(letters, modulus))
    for start in np.arange(passages) * length // passages:
        passage, base = (start + np.arange(window)) % length, int(random.integers(2, modulus - 1))

        def absorb(state: int, letter: int, base: int = base) -> int:
            return (state * base + letter) % modulus

        follow(draft, text[passage], absorb, {reduce(absorb, hidden[passage].tolist(), 0)})


def beacon_identifiers(draft: Draft, random: Generator, beacons: int, overlaps: float = 2.8, bits: int = 5) -> None:
    """Give beacons identifiers of even parity that differ in four bits wherever two can be heard at once. Planted."""
    words = np.flatnonzero(np.bitwise_count(np.arange(2**bits)) % 2 == 0)
    apart = np.bitwise_count(words[:, None] ^ words) >= 4
    identifiers, hidden = draft.variables(len(words), beacons), random.integers(len(words), size=beacons)
    for pair in even_sample(random, np.argwhere(np.triu(apart[hidden][:, hidden])), round(overlaps * beacons)):
        draft.allow(np.argwhere(apart), identifiers[pair])
