"""Puzzles for pencil, dice and screen."""

from itertools import groupby, permutations
from math import isqrt

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..draft import Draft
from ..planting import observe
from ..sampling import even_groups


def nonogram(draft: Draft, random: Generator, cells: int, shaded: float = 0.47) -> None:
    """Shade a grid of so many cells, given the lengths of the shaded runs in each row and column. Planted."""
    grid, hidden, width = draft.variables(2, cells), random.random(cells) < shaded, isqrt(cells)
    rows = [slice(start, start + width) for start in range(0, cells, width)]
    for line in rows + [slice(start, None, width) for start in range(width)]:
        # A state is a place in the shortest line that fits the clue, with a blank at each end.
        shortest = [0, *(bit for full, run in groupby(hidden[line]) if full for bit in [1] * len(list(run)) + [0])]

        def advance(place: int, bit: int, shortest: list = shortest) -> int | None:
            if shortest[place + 1 : place + 2] == [bit]:
                return place + 1
            return place if bit == shortest[place] == 0 else None

        follow(draft, grid[line], advance, [len(shortest) - 2, len(shortest) - 1])


def self_referential_quiz(draft: Draft, random: Generator, questions: int, options: int = 5) -> None:
    """Answer a multiple-choice quiz in which every question is about the answers to a few others. Planted."""
    kinds = [
        lambda values, letter: (values <= letter).sum(axis=1),
        lambda values, letter: np.cumprod(values != letter, axis=1).sum(axis=1),
        lambda values, letter: np.ptp((values + letter) % options, axis=1),
    ]
    answers, hidden = draft.variables(options, questions), random.integers(options, size=questions)
    for question, others in enumerate(even_groups(random, questions - 1, questions, options - 1)):
        about, kind, letter = others + (others >= question), random.choice(kinds), random.integers(options - 1)
        printed = random.permutation(options)
        printed = (printed - printed[hidden[question]] + kind(hidden[None, about], letter)) % options

        def correct(own, values, kind=kind, letter=letter, printed=printed):
            return printed[own] == kind(values, letter)

        draft.require(correct, answers[question], answers[about])


def shapeshifter(
    draft: Draft, random: Generator, pieces: int, places: int = 3, cells_per_piece: float = 1.25, states: int = 3
) -> None:
    """Lay each tetromino at one of a few places on a torus, so that each cell cycles to its wanted state. Planted."""
    cells = round(cells_per_piece * pieces)
    width, covers = isqrt(cells), np.zeros((cells, pieces, places), dtype=int)
    shapes = np.array([[0, 1, 2, width], [0, 1, 2, width + 1], [0, 1, width, width + 1], [1, 2, width, width + 1]])
    for piece in range(pieces):
        squares = random.choice(shapes)[:, None] + random.choice(cells, places, replace=False)
        covers[squares % cells, piece, range(places)] = 1
    choices, hidden = draft.variables(places, pieces), random.integers(places, size=pieces)
    for cover in covers:
        state = draft.variables(1)
        for piece in np.flatnonzero(cover.any(axis=1)):
            before, state = state, draft.variables(states)
            rows = [
                (old, at, (old + cover[piece, at]) % states) for old in draft.domains[before] for at in range(places)
            ]
            draft.allow(rows, before, choices[piece], state)
        draft.fix(state, cover[range(pieces), hidden].sum() % states)


def word_dice(draft: Draft, random: Generator, letters: int, dice: int = 6, words_per_letter: float = 0.52) -> None:
    """Tell which die bears each letter, from words that were spelt with one face of every die. Planted."""
    owners, count = draft.variables(dice, letters), round(words_per_letter * letters)
    faces = [owners[die::dice] for die in range(dice)]
    words = np.hstack([own[even_groups(random, len(own), count, 1)] for own in faces])
    draft.fix(words[0], range(dice))
    for word in words[1:]:
        draft.allow(list(permutations(range(dice))), random.permutation(word))


def lying_minesweeper(draft: Draft, random: Generator, cells: int, clues: float = 0.7) -> None:
    """Find the mines under a torus whose clues count those a knight's move away, and are all off by one. Planted."""
    mines, hidden, width = draft.variables(2, cells), random.integers(2, size=cells), isqrt(cells)
    leaps = np.outer([1, -1], [width - 2, width + 2, 2 * width - 1, 2 * width + 1]).ravel()
    for cell in random.choice(cells, round(clues * cells), replace=False):
        around = np.unique((cell + leaps) % cells)
        clue = abs(hidden[around].sum() + random.choice([-1, 1]))
        draft.require(lambda values, clue=clue: np.abs(values.sum(axis=1) - clue) == 1, mines[around])


def alien_arithmetic(draft: Draft, random: Generator, glyphs: int, base: int = 5, sums_per_glyph: float = 1.25) -> None:
    """Tell the digit or the operation that each glyph stands for, from the last digits of short sums. Planted."""
    signs, count = glyphs // 3, round(sums_per_glyph * glyphs)
    meanings = np.concatenate([draft.variables(4, signs), draft.variables(base, glyphs - signs)])
    hidden = np.concatenate([random.integers(4, size=signs), random.integers(base, size=glyphs - signs)])

    def last_digit(values: np.ndarray) -> np.ndarray:
        result = values[:, 2]
        for sign, digit in zip(values.T[:2], values.T[3:], strict=True):
            result = np.choose(sign, [result + digit, result - digit, digit - result, result * digit])
        return result % base

    operations, digits = even_groups(random, signs, count, 2), even_groups(random, glyphs - signs, count, 3)
    for written in np.hstack([operations, signs + digits]):
        observe(draft, last_digit, meanings[written], hidden[written])
