"""Secrets to recover from barely enough evidence."""

import numpy as np
from numpy.random import Generator

from ..covering import permutation
from ..draft import Draft, tuples
from ..planting import observe
from ..unseen.structures import groups


def hagelin_pins(draft: Draft, random: Generator, pins: int, text: float = 7.5, guesses: int = 14) -> None:
    """Set the pins of a Hagelin machine's six wheels, given its lugs and the likely letters of a message. Planted."""
    wheels = [draft.variables(2, pins + extra) for extra in range(6)]
    hidden, settings = random.integers(2, size=len(draft.domains)), tuples(2, 6)
    lugs = np.array([random.permutation(8)[:2] for _ in range(27)])
    # Two of the eight places on a bar face no wheel.
    shifts = np.pad(settings, [(0, 0), (0, 2)])[:, lugs].any(axis=2).sum(axis=1) % 26
    for step in random.choice(pins**3, round(text * pins), replace=False):
        active = np.array([wheel[step % len(wheel)] for wheel in wheels])
        true_shift = shifts[(settings == hidden[active]).all(axis=1)]
        likely = np.append(true_shift, random.permutation(np.setdiff1d(range(26), true_shift))[: guesses - 1])
        draft.allow(settings[np.isin(shifts, likely)], active)


def rule_thirty(draft: Draft, random: Generator, width: int) -> None:
    """Recover the seed of Wolfram's generator, a ring of cells under rule 30, from one cell's history. Planted."""
    cells, state = draft.variables(2, width, width), random.integers(2, size=width)
    left, centre, right = tuples(2, 3).T
    rule = np.column_stack([left, centre, right, left ^ (centre | right)])
    for step, row in enumerate(cells):
        draft.fix(row[0], state[0])
        state = np.roll(state, 1) ^ (state | np.roll(state, -1))
        if step:
            for place in range(width):
                draft.allow(rule, cells[step - 1].take([place - 1, place, place + 1], mode="wrap"), row[place])


def cold_boot(draft: Draft, random: Generator, columns: int, rounds: int = 11, surviving: float = 0.096) -> None:
    """Recover a key from its AES-like schedule on half-bytes, in a memory where most ones have decayed. Planted."""
    box, values = random.permutation(16), np.arange(16)
    words, hidden = draft.variables(16, rounds * columns, 4), random.integers(16, size=(rounds * columns, 4))
    older, latest = tuples(16, 2).T
    for word in range(columns, len(words)):
        starts_round = word % columns == 0
        mixed = box ^ (word // columns) if starts_round else values
        for row in range(4):
            sources = [word - columns, word - 1], [row, (row + starts_round) % 4]
            hidden[word, row] = hidden[sources][0] ^ mixed[hidden[sources][1]]
            draft.allow(np.column_stack([older, latest, older ^ mixed[latest]]), words[sources], words[word, row])
    bits = (hidden[..., None] >> np.arange(4) & 1).reshape(rounds, -1)
    # Each round key keeps equally many ones, since hardness is very sensitive to their number.
    for round_key in bits:
        round_key[random.permutation(np.flatnonzero(round_key))[round(surviving * len(round_key)) :]] = 0
    for variable, mask in zip(words.flat, bits.reshape(-1, 4) @ [1, 2, 4, 8], strict=True):
        draft.restrict(variable, values[values & mask == mask])


def permuted_kernel(draft: Draft, random: Generator, length: int, prime: int = 13, equations: float = 0.86) -> None:
    """Break Shamir's scheme: reorder a vector so that a sparse matrix maps it to a given syndrome. Planted."""
    entries, hidden = draft.variables(prime, length), random.permutation(length) % prime
    for terms in groups(random, length, equations, 4):
        weights = random.integers(1, prime, 4)
        observe(draft, lambda values, weights=weights: values @ weights % prime, entries[terms], hidden[terms])
    for value, copies in enumerate(np.bincount(hidden)):
        draft.count_matches(entries, np.full(length, value), copies, 1)


def shredded_page(draft: Draft, random: Generator, strips: int, false_matches: float = 2.6) -> None:
    """Order the strips of a shredded page, given which edges could continue which. Planted."""
    places, hidden = draft.variables(strips, strips), random.permutation(strips)
    continues = random.random((strips, strips)) < false_matches / strips
    continues[hidden[:-1], hidden[1:]] = True
    # The margins are blank, which gives the outer strips away.
    draft.fix(places[[0, -1]], hidden[[0, -1]])
    for place in range(strips - 1):
        draft.allow(np.argwhere(continues), places[place : place + 2])
    permutation(draft, places)
