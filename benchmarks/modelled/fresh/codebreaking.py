"""Keys, states and secrets of toy ciphers and protocols."""

from itertools import combinations, pairwise
from math import ceil, sqrt

import numpy as np
from numpy.random import Generator

from ..draft import Draft, blocks
from ..planting import observe
from ..sampling import even_groups


def factoring(draft: Draft, random: Generator, bits: int) -> None:
    """Find two odd factors, with so many bits between them, by running an array multiplier backwards. Planted."""
    first, second = draft.variables(2, bits // 2), draft.variables(2, bits - bits // 2)
    totals, number = draft.variables(1, bits), 1
    for factor in first, second:
        draft.fix(factor[[0, -1]], 1)
        number *= int(random.integers(2 ** (len(factor) - 1), 2 ** len(factor))) | 1
    for shift, multiplier in enumerate(second):
        carry = draft.variables(1)
        for place, digit in enumerate(first, shift):
            outputs = draft.variables(2, 2)
            inputs = [digit, multiplier], [totals[place], carry]
            draft.require(
                lambda pair, rest, out: pair.prod(axis=1) + rest.sum(axis=1) == out @ [1, 2], *inputs, outputs
            )
            totals[place], carry = outputs
        totals[shift + len(first)] = carry
    draft.fix(totals, [number >> place & 1 for place in range(bits)])


def difference_table(draft: Draft, random: Generator, inputs: int, outputs_per_input: float = 0.62) -> None:
    """Recover a secret substitution box from which modular differences can go to which. Planted."""
    modulus = round(outputs_per_input * inputs)
    box, hidden = draft.variables(modulus, inputs), random.integers(modulus, size=inputs)
    draft.fix(box[0], hidden[0])
    for one, other in combinations(range(inputs), 2):
        possible = (np.roll(hidden, one - other) - hidden) % modulus
        draft.require(lambda low, high, seen=possible: np.isin((high - low) % modulus, seen), box[one], box[other])


def shoulder_surfing(draft: Draft, random: Generator, pictures: int, logins: float = 1.25, depth: int = 4) -> None:
    """Find a user's secret pictures from where her walks leave each panel: she turns at those she knows. Planted."""
    known, hidden = draft.variables(2, pictures), random.integers(2, size=pictures)
    for panel in even_groups(random, pictures, round(logins * pictures), depth * (depth + 1) // 2):
        labels = random.permutation(depth + 1) % 2

        def answer(values: np.ndarray, labels: np.ndarray = labels) -> np.ndarray:
            turns = np.zeros(len(values), dtype=int)
            for row in range(depth):
                turns += values[np.arange(len(values)), row * (row + 1) // 2 + turns]
            return labels[turns]

        observe(draft, answer, known[panel], hidden[panel])


def turning_grille(draft: Draft, random: Generator, holes: int, letters: int = 10, successors: int = 6) -> None:
    """Cut a Fleissner grille that shows only a language's bigrams in each of its four positions. Planted."""
    half, cuts, hidden = ceil(sqrt(holes)), draft.variables(4, holes), random.integers(4, size=holes)
    grid, text = np.arange(4 * half**2).reshape(2 * half, -1), np.zeros(4 * half**2, dtype=int)
    orbits = np.column_stack([np.rot90(grid, turn)[:half, :half].ravel() for turn in range(4)])[:holes]
    follows = [random.permutation(letters)[:successors] for _ in range(letters)]
    positions = [np.roll(orbits, -turn, axis=1) for turn in range(4)]
    for shown in positions:
        for earlier, square in pairwise(np.sort(shown[range(holes), hidden])):
            text[square] = random.choice(follows[text[earlier]])
    for shown in positions:
        # A state is the last letter read, or one beyond the alphabet before the first hole.
        states = draft.variables(letters + 1, 4 * holes + 1)
        draft.fix([cuts[0], states[0]], [hidden[0], letters])
        for (before, after), index in zip(pairwise(states), np.argsort(shown, axis=None), strict=True):
            (hole, cut), letter = divmod(index, 4), text[shown.flat[index]]
            rows = [(last, other, last) for last in range(letters + 1) for other in range(4) if other != cut]
            rows += [(last, cut, letter) for last in range(letters + 1) if last == letters or letter in follows[last]]
            draft.allow(rows, before, cuts[hole], after)


def sponge_preimage(draft: Draft, random: Generator, bits: int, rounds: int = 3, spare: int = 3) -> None:
    """Find a message from its digest under a few rounds of a randomly wired, Keccak-like sponge. Planted."""

    def gate(taps: np.ndarray) -> np.ndarray:
        return taps[:, 0] ^ taps[:, 1] ^ ((1 - taps[:, 2]) & taps[:, 3])

    width = bits + bits // 2
    state, hidden = draft.variables(2, width), random.integers(2, size=width)
    draft.fix(state[bits:], hidden[bits:])
    for outputs in [width] * (rounds - 1) + [bits + spare]:
        wiring, following = even_groups(random, width, outputs, 4), draft.variables(2, outputs)
        for taps, output in zip(state[wiring], following, strict=True):
            draft.require(lambda values, result: gate(values) == result, taps, output)
        state, hidden = following, gate(hidden[wiring])
    draft.fix(state, hidden)


def majority_clocking(draft: Draft, random: Generator, bits: int, spare: int = 6) -> None:
    """Recover three shift registers from their key stream. As in A5/1, those in the majority step. Planted."""
    registers, hidden = blocks(bits, ceil(bits / 3)), random.integers(2, size=bits)
    middles, ends = [cells[len(cells) // 2] for cells in registers], [cells[-1] for cells in registers]
    feedback = {cells[0]: [cells[-1], random.choice(cells[1:-1])] for cells in registers}
    owners = np.repeat(range(3), [len(cells) for cells in registers])

    def moving(votes: np.ndarray) -> np.ndarray:
        return votes == (votes.sum(axis=-1, keepdims=True) > 1)

    def shifts(move: np.ndarray, taps: np.ndarray, old: np.ndarray, new: np.ndarray) -> np.ndarray:
        return new == np.where(move, taps.sum(axis=1) % 2, old)

    for before, after in pairwise(draft.variables(2, bits + spare, bits)):
        moves, taps = draft.variables(2, 3), [feedback.get(cell, [cell - 1]) for cell in range(bits)]
        draft.require(lambda votes, moved: (moving(votes) == moved).all(axis=1), before[middles], moves)
        for cell in range(bits):
            draft.require(shifts, moves[owners[cell]], before[taps[cell]], before[cell], after[cell])
        hidden = np.where(moving(hidden[middles])[owners], [hidden[own].sum() % 2 for own in taps], hidden)
        observe(draft, lambda values: values.sum(axis=1) % 2, after[ends], hidden[ends])
