"""Keys, passwords and records, recovered from what a protocol or a machine gives away."""

from functools import reduce

import numpy as np
from numpy.random import Generator

from ..draft import Draft
from ..planting import observe, shortlist
from ..sampling import even_groups


def cache_timing(draft: Draft, random: Generator, nibbles: int, traces: float = 1.5, touched: int = 2) -> None:
    """Recover a cipher's key from the cache lines that its second round touches, some only by noise. Planted."""
    key, hidden, box = draft.variables(16, nibbles), random.integers(16, size=nibbles), random.permutation(16)
    for taps in even_groups(random, nibbles, round(traces * nibbles), 3):
        plain = random.integers(16, size=3)

        def entry(values: np.ndarray, plain: np.ndarray = plain) -> np.ndarray:
            return np.bitwise_xor.reduce(box[values ^ plain], axis=-1)

        lines = entry(hidden[taps]) ^ np.append(0, 1 + random.permutation(15)[: touched - 1])
        draft.require(lambda values, lines=lines: np.isin(entry(values), lines), key[taps])


def neural_key_exchange(draft: Draft, random: Generator, weights: int, rounds: float = 2.3) -> None:
    """Recover the weights of a tree parity machine with three units from its outputs on sparse inputs. Planted."""
    levels, hidden = np.array([-2, 0, 2]), random.integers(3, size=weights)
    machine, units = draft.variables(len(levels), weights), np.array_split(np.arange(weights), 3)
    active = np.hstack([unit[even_groups(random, len(unit), round(rounds * weights), 2)] for unit in units])
    for taps in active:
        # An odd bias keeps every unit's field from being zero.
        inputs, biases = random.choice([-1, 1], (3, 2)), random.choice([-1, 1], 3)

        def output(values: np.ndarray, inputs: np.ndarray = inputs, biases: np.ndarray = biases) -> np.ndarray:
            return np.sign((levels[values].reshape(-1, 3, 2) * inputs).sum(axis=2) + biases).prod(axis=1)

        observe(draft, output, machine[taps], hidden[taps])


def mental_passwords(draft: Draft, random: Generator, pictures: int, challenges: float = 1.2, base: int = 4) -> None:
    """Find the digits that a user links to pictures. She adds two to pick a third, and adds that to one. Planted."""
    digits, hidden = draft.variables(base, pictures), random.integers(base, size=pictures)
    for shown in even_groups(random, pictures, round(challenges * pictures), base + 3):
        row, pair, last = shown[:base], shown[base:-1], shown[-1]
        pointer, response = draft.variables(base), (hidden[row[hidden[pair].sum() % base]] + hidden[last]) % base
        draft.require(lambda values, at: values.sum(axis=1) % base == at, digits[pair], pointer)
        for place, picture in enumerate(row):

            def answers(at: np.ndarray, terms: np.ndarray, place: int = place, total: int = response) -> np.ndarray:
                return (at != place) | (terms.sum(axis=1) % base == total)

            draft.require(answers, pointer, digits[[picture, last]])


def alternating_moduli(draft: Draft, random: Generator, bits: int, outputs: float = 0.72, terms: int = 4) -> None:
    """Invert a one-way function that adds sparse parities of its input modulo three. Planted."""
    key, hidden, count = draft.variables(2, bits), random.integers(2, size=bits), round(outputs * bits)
    wiring = even_groups(random, bits, 2 * bits, 3)
    parities, actual = draft.variables(2, len(wiring)), hidden[wiring].sum(axis=1) % 2
    for taps, parity in zip(key[wiring], parities, strict=True):
        draft.require(lambda values, result: values.sum(axis=1) % 2 == result, taps, parity)
    for added in even_groups(random, len(wiring), count, terms):
        signs = random.integers(1, 3, size=terms)
        observe(draft, lambda values, signs=signs: values @ signs % 3, parities[added], actual[added])


def eviction_sets(
    draft: Draft, random: Generator, addresses: int, probes: float = 0.85, sets: int = 3, passes: int = 3
) -> None:
    """Tell each address's set in a direct-mapped cache from the misses in short walks over seven of them. Planted."""
    homes, hidden = draft.variables(sets, addresses), np.arange(addresses) % sets
    draft.fix(homes[: sets - 1], hidden[: sets - 1])
    for probed in even_groups(random, addresses, round(probes * addresses), 7):
        walk = random.permutation(passes * len(probed)) % len(probed)

        def misses(values: np.ndarray, walk: np.ndarray = walk) -> np.ndarray:
            cases, cached, count = np.arange(len(values)), np.full((len(values), sets), -1), 0
            for address in walk:
                count += cached[cases, values[:, address]] != address
                cached[cases, values[:, address]] = address
            return count

        observe(draft, misses, homes[probed], hidden[probed])


def smudged_digits(
    draft: Draft, random: Generator, digits: int, numbers: float = 0.5, readings: int = 3, length: int = 7
) -> None:
    """Choose among the readings of each smudged digit, so that all numbers pass Verhoeff's check. Planted."""
    shuffles = [np.arange(10)]
    while len(shuffles) < length:
        shuffles.append(np.array([1, 5, 7, 6, 2, 8, 3, 0, 9, 4])[shuffles[-1]])

    def compose(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        """In the symmetries of a pentagon, where the digits from five up are the reflections."""
        return np.where(one < 5, one + other, one - other) % 5 + 5 * ((one < 5) != (other < 5))

    def checksum(values: np.ndarray) -> np.ndarray:
        return reduce(compose, (shuffle[column] for shuffle, column in zip(shuffles, values.T, strict=True)))

    written, hidden = draft.variables(10, digits), random.integers(10, size=digits)
    shortlist(draft, random, written, hidden, readings)
    for number in even_groups(random, digits, round(numbers * digits), length):
        observe(draft, checksum, written[number], hidden[number])
