"""Puzzles with words, cubes and cards."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, blocks, tuples
from ..planting import observe
from ..sampling import even_groups
from ..totals import bound_total


def word_cube(draft: Draft, random: Generator, cells: int, letters: int = 10, slack: float = 0.9) -> None:
    """Fill a crossword in three dimensions, whose lines run on at the edges, with words of up to four. Planted."""
    grid, hidden, side = draft.variables(letters, cells), random.integers(letters, size=cells), round(cells ** (1 / 3))
    lines = [np.argsort(np.arange(cells) % step, kind="stable") for step in (1, side + 1, side**2 + 2)]
    slots = [line[run] for line in lines for run in blocks(cells, 4)]
    for length in sorted({len(slot) for slot in slots}):
        fitting = np.array([slot for slot in slots if len(slot) == length])
        # Each cell is in three words, so at a slack of one a random dictionary has one filling on average.
        others = random.permutation(tuples(letters, length))[: round(slack * letters ** (2 * length / 3))]
        dictionary = np.unique(np.vstack([hidden[fitting], others[len(fitting) :]]), axis=0)
        for slot in fitting:
            draft.allow(dictionary, grid[slot])


def autogram(draft: Draft, random: Generator, letters: int, candidates: int = 5, length: int = 2) -> None:
    """Finish a sentence that counts its own letters, in a language with short random numerals. Planted."""
    counts, hidden = draft.variables(candidates, letters), random.integers(candidates, size=letters)
    numerals = random.integers(letters, size=(letters, candidates, length))
    for letter in range(letters):
        uses = (numerals == letter).sum(axis=2)
        # The stated count goes on the same side as the uses, reversed so that no amount is negative.
        uses[letter] += np.arange(candidates)[::-1]
        total, involved = uses[range(letters), hidden].sum(), uses.any(axis=1)
        bound_total(draft, counts[involved], uses[involved], total, total)


def anagram(
    draft: Draft, random: Generator, words: int, alphabet: float = 0.9, candidates: int = 5, spread: int = 5
) -> None:
    """Pick each word of a phrase from a few, so that the phrase uses exactly the given letters. Planted."""
    phrase, hidden = draft.variables(candidates, words), random.integers(candidates, size=words)
    for users in even_groups(random, words, round(alphabet * words), spread):
        uses = random.permuted(np.tile(np.arange(candidates) % 3, (spread, 1)), axis=1)
        observe(draft, lambda values, uses=uses: uses[range(spread), values].sum(axis=1), phrase[users], hidden[users])


def plumbing_cubes(draft: Draft, random: Generator, cubes: int) -> None:
    """Turn each cube of a twisted torus in its place, so that like pipes meet. Each has two of three kinds. Planted."""
    # Faces three apart are opposite. Quarter turns about two axes generate all the rotations.
    turns, rotations = [(0, 2, 4, 3, 5, 1), (5, 1, 0, 2, 4, 3)], [tuple(range(6))]
    for rotation in rotations:
        rotations += sorted({tuple(rotation[face] for face in turn) for turn in turns} - set(rotations))
    joints, hidden = draft.variables(3, 3 * cubes), np.arange(3 * cubes) % 3
    steps = np.round(cubes ** (np.arange(3) / 3)).astype(int)
    # Swapping two kinds that alternate around a square leaves every cube with two pipes of each.
    for cube in random.integers(cubes, size=30 * cubes):
        axes = random.permutation(3)[:2]
        near, far = 3 * cube + axes, 3 * ((cube + steps[axes[::-1]]) % cubes) + axes
        if (hidden[near] == hidden[far]).all():
            hidden[near] = hidden[far] = hidden[near[::-1]]
    for cube in range(cubes):
        faces = np.concatenate([3 * cube + np.arange(3), 3 * ((cube - steps) % cubes) + np.arange(3)])
        draft.allow(np.unique(hidden[faces][np.array(rotations)], axis=0), joints[faces])


def stencil_stack(draft: Draft, random: Generator, cards: int, rings: float = 1.3, layers: int = 5) -> None:
    """Turn stacked square stencils so that no light passes. A card masks one spot in some rings of four. Planted."""
    turns, hidden = draft.variables(4, cards), random.integers(4, size=cards)
    draft.fix(turns[0], hidden[0])
    for masking in even_groups(random, cards, round(rings * cards), layers):
        spots = np.append(np.arange(4), random.integers(4, size=layers - 4)) - hidden[masking]

        def dark(values: np.ndarray, spots: np.ndarray = spots) -> np.ndarray:
            return np.bitwise_or.reduce(1 << (values + spots) % 4, axis=1) == 0b1111

        draft.require(dark, turns[masking])
