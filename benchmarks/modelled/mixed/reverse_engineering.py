"""The keys, wiring and settings of devices, worked out from how they behave."""

from functools import reduce
from itertools import combinations, permutations

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..covering import permutation
from ..draft import Draft, tuples
from ..planting import observe


def playfair_square(draft: Draft, random: Generator, digraphs: int, side: int = 7) -> None:
    """Recover the square of a Playfair cipher from so many pairs of letters and their encryptions. Planted."""
    plain = np.array(list(permutations(range(side * side), 2)))
    rows, columns = np.divmod(plain, side)
    same_row, same_column = rows[:, :1] == rows[:, 1:], columns[:, :1] == columns[:, 1:]
    cipher = (rows + same_column) % side * side + np.where(same_row, (columns + 1) % side, columns[:, ::-1])
    cases, hidden = np.hstack([plain, cipher]), random.permutation(side * side)
    places, letters = draft.variables(side * side, side * side), np.argsort(hidden)
    # Shifting the square changes nothing.
    draft.fix(places[0], hidden[0])
    permutation(draft, places)
    for case in random.permutation(cases)[:digraphs]:
        _, first, back = np.unique(case, return_index=True, return_inverse=True)
        draft.allow(cases[(cases == cases[:, first[back]]).all(axis=1)][:, first], places[letters[case[first]]])


def port_mapping(draft: Draft, random: Generator, instructions: int, mixes: int = 6) -> None:
    """Find which of five ports can run each instruction, from the cycles that mixes of three take. Planted."""
    subsets = tuples(2, 5)[1:]
    choices = subsets[subsets.sum(axis=1) <= 2]
    confined = choices @ (1 - subsets).T == 0
    ports, hidden = draft.variables(len(choices), instructions), random.integers(len(choices), size=instructions)
    draft.fix(ports[0], hidden[0])
    slots = np.concatenate([random.permutation(instructions) for _ in range(mixes)])
    for mix in map(np.unique, np.array_split(slots, -(-len(slots) // 3))):
        repeats = random.integers(1, 4, size=len(mix))

        def cycles(values: np.ndarray, repeats: np.ndarray = repeats) -> np.ndarray:
            """The bottleneck is the set of ports with the most work confined to it, per port."""
            return (repeats @ confined[values] / subsets.sum(axis=1)).max(axis=1)

        observe(draft, cycles, ports[mix], hidden[mix])


def switch_fabric(draft: Draft, random: Generator, switches: int, stages: int = 11) -> None:
    """Set so many two-by-two switches in each stage of a network, so that it routes a given permutation. Planted."""
    wiring = [random.permutation(2 * switches).reshape(-1, 2) for _ in range(stages)]
    carried = np.arange(2 * switches)
    forward = [np.eye(2 * switches, dtype=bool)]
    for pairs in wiring:
        crossed = pairs[random.random(switches) < 0.5]
        carried[crossed] = carried[crossed[:, ::-1]]
        forward.append(forward[-1].copy())
        forward[-1][pairs] |= forward[-1][pairs[:, ::-1]]
    backward = [forward[0][carried]]
    for pairs in wiring[::-1]:
        backward.insert(0, backward[0].copy())
        backward[0][pairs] |= backward[0][pairs[:, ::-1]]
    signals = draft.variables(2 * switches, stages + 1, 2 * switches)
    for signal, possible in zip(signals.flat, np.vstack(forward) & np.vstack(backward), strict=True):
        draft.restrict(signal, np.flatnonzero(possible))
    for stage, pairs in enumerate(wiring):
        for pair in pairs:
            draft.require(
                lambda before, after: (before[:, 0] != before[:, 1]) & (np.sort(before) == np.sort(after)).all(axis=1),
                signals[stage, pair],
                signals[stage + 1, pair],
            )


def lagged_fibonacci(draft: Draft, random: Generator, lag: int, words: int = 32, rounds: float = 3.35) -> None:
    """Recover the state of a lagged Fibonacci generator with three taps from the three-sided dice it rolls. Planted."""
    taps = np.append(0, random.choice(np.arange(1, lag), 2, replace=False))
    hidden = random.integers(words, size=round(rounds * lag))
    stream, rolls = draft.variables(words, len(hidden)), random.permutation(words) % 3
    for start in range(len(hidden) - lag):
        hidden[start + lag] = hidden[start + taps].sum() % words
    for word, value in zip(stream, hidden, strict=True):
        draft.restrict(word, np.flatnonzero(rolls == rolls[value]))
    for start, word in enumerate(stream[lag:]):
        draft.require(lambda tapped, fresh: tapped.sum(axis=1) % words == fresh, stream[start + taps], word)


def key_matrix(draft: Draft, random: Generator, keys: int, side: int = 7, chords: float = 1.3) -> None:
    """Place a keyboard's keys in its matrix, given chords of three that ghost, as corners of a rectangle. Planted."""

    def ghosts(shared: np.ndarray) -> np.ndarray:
        """Of the three pairs of keys, one shares a row and another a column."""
        return (shared.sum(axis=1) == 1).all(axis=1) & ~shared.all(axis=2).any(axis=1)

    # The keys on the diagonal name the rows and the columns.
    diagonal = np.eye(side, dtype=bool)
    hidden = np.vstack([np.argwhere(diagonal), random.permutation(np.argwhere(~diagonal))])[:keys]
    places, shares = draft.variables(side, keys, 2), np.zeros((keys, keys, 2), int)
    draft.fix(places[:side], hidden[:side])
    for one, other in combinations(range(keys), 2):
        shares[one, other] = draft.variables(2, 2)
        draft.require(lambda shared: ~shared.all(axis=1), shares[one, other])
        for line in zip(places[one], places[other], shares[one, other], strict=True):
            draft.require(lambda first, second, shared: (first == second) == shared, *line)
    trios = np.array(list(combinations(range(keys), 3)))
    firsts, seconds = trios[:, [0, 0, 1]], trios[:, [1, 2, 2]]
    for chord in random.permutation(np.flatnonzero(ghosts(hidden[firsts] == hidden[seconds])))[: round(chords * keys)]:
        draft.require(ghosts, shares[firsts[chord], seconds[chord]])


def pearson_preimage(draft: Draft, random: Generator, length: int, letters: int = 3, states: int = 16) -> None:
    """Find a password from Pearson hashes of its rotations, which have about as many bits as it has. Planted."""
    password, hidden = draft.variables(letters, length), random.integers(letters, size=length)
    substitution, codes = random.permutation(states), random.choice(states, letters, replace=False)

    def advance(state: int, letter: int) -> int:
        return int(substitution[state ^ codes[letter]])

    hashes = int(np.ceil(length * np.log(letters) / np.log(states)))
    for shift in np.arange(hashes) * length // hashes:
        follow(draft, np.roll(password, shift), advance, {reduce(advance, np.roll(hidden, shift), 0)})


def weaving_draft(draft: Draft, random: Generator, threads: int, shafts: int = 12, legible: int = 8) -> None:
    """Find each warp's shaft and each weft's treadle on a known loom, from the crossings left in a rag. Planted."""
    tie_up = random.permutation(shafts * shafts).reshape(shafts, shafts) % 2
    choices, hidden = draft.variables(shafts, 2, threads), random.integers(shafts, size=(2, threads))
    for warp, weft in sorted({pair for _ in range(legible) for pair in enumerate(random.permutation(threads))}):
        crossing = [0, 1], [warp, weft]
        observe(draft, lambda values: tie_up[values[:, 0], values[:, 1]], choices[crossing], hidden[crossing])
