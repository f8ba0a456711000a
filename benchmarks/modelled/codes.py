"""Break ciphers and decode messages."""

import numpy as np
from numpy.random import Generator

from .draft import Draft, product, tuples


def homophonic_cipher(
    draft: Draft, random: Generator, symbols: int, letters: int = 16, allowed: float = 0.3, repeats: float = 2.0
) -> None:
    """Give each cipher symbol a letter, so that the text has only the trigrams of a random language. Planted."""
    language, key = random.random((letters,) * 3) < allowed, random.permutation(symbols) % letters
    text = list(random.choice(symbols, 2, replace=False))
    while len(text) < repeats * symbols:
        following = language[key[text[-2]], key[text[-1]]]
        fresh = np.setdiff1d(range(symbols), text[-2:])
        fitting = fresh[following[key[fresh]]]
        text.append(random.choice(fitting if len(fitting) else fresh))
        following[key[text[-1]]] = True  # A dead end gets a way out.
    meanings = draft.variables(letters, symbols)
    for trigram in np.lib.stride_tricks.sliding_window_view(text, 3):
        draft.allow(np.argwhere(language), meanings[trigram])


def differential_trail(draft: Draft, random: Generator, boxes: int, rounds: int = 4, active: float = 1.8) -> None:
    """Find an iterative differential trail with so many active boxes a round, on average, in a random block cipher."""
    box, nibbles = random.permutation(16), tuples(2, 4)
    one, other = product(range(16), range(16)).T
    rows = np.unique(np.column_stack([nibbles[one ^ other], nibbles[box[one] ^ box[other]], one != other]), axis=0)
    rows = rows[rows[:, :8].sum(axis=1) != 2]  # As in PRESENT, one changed bit never changes just one.
    differences, flags = draft.variables(2, rounds, 4 * boxes), draft.variables(2, rounds, boxes)
    outputs = random.permuted(np.roll(differences, -1, axis=0), axis=1)
    for scope in zip(differences.reshape(-1, 4), outputs.reshape(-1, 4), flags.ravel(), strict=True):
        draft.allow(rows, *scope)
    draft.count_matches(flags.ravel(), np.ones(flags.size), round(active * rounds), block=4)


def goldreich_generator(draft: Draft, random: Generator, length: int, stretch: float = 1.5) -> None:
    """Invert Goldreich's generator: an output is the parity of three seed bits and the majority of three. Planted."""

    def predicate(bits: np.ndarray) -> np.ndarray:
        return (bits[..., :3].sum(axis=-1) + bits[..., 3:].sum(axis=-1) // 2) % 2

    hidden, seed = random.integers(2, size=length), draft.variables(2, length)
    for _ in range(round(stretch * length)):
        taps = random.choice(length, 6, replace=False)
        draft.require(lambda bits, true=hidden[taps]: predicate(bits) == predicate(true), seed[taps])


def turbo_decoding(draft: Draft, random: Generator, sections: int, noise: float = 0.1, width: int = 3) -> None:
    """Decode a turbo code with its message bits punctured, given the number of errors in each parity stream. Planted.

    A table is a section of the trellis of an eight-state recursive encoder, and has a running count of errors.
    """

    def encode(state: np.ndarray, bits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        parities = []
        for bit in bits.T:
            fed = (bit ^ state >> 1 ^ state >> 2) & 1
            parities.append((fed ^ state ^ state >> 2) & 1)
            state = (2 * state + fed) % 8
        return state, np.transpose(parities)

    length = sections * width
    hidden, message, errors = random.integers(2, size=length), draft.variables(2, length), round(noise * length)
    cases = product(range(8), range(errors + 1), *[range(2)] * width)
    reached, sent = encode(cases[:, 0], cases[:, 2:])
    for order in (np.arange(length), random.permutation(length)):
        received = encode(0, hidden[order])[1] ^ (random.permutation(length) < errors)
        trellis = np.column_stack([draft.variables(8, sections + 1), draft.variables(errors + 1, sections + 1)])
        draft.fix([*trellis[0], trellis[-1, 1]], [0, 0, errors])
        for section, piece in enumerate(np.arange(length).reshape(-1, width)):
            rows = np.column_stack([cases, reached, cases[:, 1] + (sent != received[piece]).sum(axis=1)])
            draft.allow(rows[rows[:, -1] <= errors], trellis[section], message[order[piece]], trellis[section + 1])
