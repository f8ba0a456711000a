"""Puzzles on boards and dials, with so few clues that they call for trial and error."""

from itertools import product

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..covering import add_up, permutation
from ..draft import Draft, squares
from ..totals import bound_total


def tenner_grid(draft: Draft, random: Generator, blanks: int, rows: int = 6, width: int = 14) -> None:
    """Fill so many blanks, each row with every number once and touching cells unlike, given column sums. Planted."""
    hidden = [random.permutation(width)]
    while len(hidden) < rows:
        row = random.permutation(width)
        if (np.abs(np.argsort(row) - np.argsort(hidden[-1])) > 1).all():
            hidden.append(row)
    hidden, cells = np.array(hidden), draft.variables(width, rows, width)
    given = random.permutation(cells.size).reshape(cells.shape) >= blanks
    draft.fix(cells[given], hidden[given])
    for row in cells:
        permutation(draft, row)
    for row, column, below in np.ndindex(rows - 1, width, width):
        if abs(column - below) <= 1:
            draft.require(np.not_equal, cells[row, column], cells[row + 1, below])
    for column, total in zip(cells.T, hidden.sum(axis=0), strict=True):
        add_up(draft, column, total)


def clouds(draft: Draft, random: Generator, side: int) -> None:
    """Shade rectangles, at least two by two and not touching, with so many shaded cells in each line. Planted."""
    hidden, cells = np.zeros((side + 2, side + 2), int), draft.variables(2, side + 2, side + 2)
    for height, width in random.integers(2, 4, size=(side * side, 2)):
        top, left = random.integers(1, [side + 2 - height, side + 2 - width])
        if not hidden[top - 1 : top + height + 1, left - 1 : left + width + 1].any():
            hidden[top : top + height, left : left + width] = 1
    draft.fix(np.setdiff1d(cells, cells[1:-1, 1:-1]), 0)
    for square in squares(cells):
        draft.require(lambda shaded: ~np.isin(shaded @ [8, 4, 2, 1], [6, 7, 9, 11, 13, 14]), square)
    for line, own in zip([*cells[1:-1], *cells.T[1:-1]], [*hidden[1:-1], *hidden.T[1:-1]], strict=True):
        add_up(draft, line[1:-1], own.sum())
        for trio in np.lib.stride_tricks.sliding_window_view(line, 3):
            draft.require(lambda shaded: (shaded != [0, 1, 0]).any(axis=1), trio)


def hidden_chessmen(draft: Draft, random: Generator, side: int, filled: float = 0.3, clues: float = 0.6) -> None:
    """Name the chessmen on a round board's marked squares, given how many attack some of the others. Planted."""
    occupied = random.permutation(side * side).reshape(side, side) < filled * side * side
    pieces, hidden = draft.variables(5, occupied.sum()), random.integers(5, size=occupied.sum())
    numbers = np.cumsum(occupied).reshape(side, side) - 1
    for square in np.argwhere(~occupied & (random.random(occupied.shape) < clues)):
        attacks = np.zeros((len(pieces), 5), int)
        for step in product(range(-2, 3), repeat=2):
            length = np.dot(step, step)
            for distance in range(1, {1: side, 2: side, 5: 2}.get(length, 0)):
                place = tuple((square + distance * np.array(step)) % side)
                if occupied[place]:
                    # King, queen, rook, bishop and knight.
                    kinds = [distance == 1 and length < 5, length < 5, length == 1, length == 2, length == 5]
                    attacks[numbers[place]] |= kinds
                    break
        near, total = attacks.any(axis=1), attacks[range(len(pieces)), hidden].sum()
        bound_total(draft, pieces[near], attacks[near], total, total)


def number_wheels(draft: Draft, random: Generator, wheels: int, spokes: int = 16, printed: float = 0.3) -> None:
    """Turn stacked transparent wheels, so that the numbers printed along each spoke have its sum. Planted."""
    numbers = random.integers(1, 4, size=(wheels, spokes)) * (random.random((wheels, spokes)) < printed)
    turns, hidden = draft.variables(spokes, wheels), random.integers(spokes, size=wheels)
    for spoke in range(spokes):
        amounts = np.roll(numbers, -spoke, axis=1)
        total = amounts[range(wheels), hidden].sum()
        bound_total(draft, turns, amounts, total, total)


def japanese_sums(draft: Draft, random: Generator, side: int, digits: int = 10, written: float = 0.82) -> None:
    """Write digits, none twice in a line, and leave gaps, given the sums of each line's runs in order. Planted."""
    hidden, cells = np.zeros((side, side), int), draft.variables(digits + 1, side, side)
    for row, column in random.permutation(list(np.ndindex(side, side))):
        free = np.setdiff1d(range(1, digits + 1), [hidden[row], hidden[:, column]])
        if len(free) and random.random() < written:
            hidden[row, column] = random.choice(free)
    for line, own in zip([*cells, *cells.T], [*hidden, *hidden.T], strict=True):
        total, breaks = own.sum(), {0, own.sum(), *np.cumsum(own)[own == 0]}

        def advance(state: int, digit: int, total: int = total, breaks: set = breaks) -> int | None:
            """The state is twice the sum so far, plus one within a run."""
            before, running = divmod(state, 2)
            if digit == 0:
                return 2 * before if before in breaks else None
            overruns = any(before < end < before + digit for end in breaks) or (running and before in breaks)
            return None if overruns or before + digit > total else 2 * (before + digit) + 1

        follow(draft, line, advance, {2 * total, 2 * total + 1})
        for one, other in np.transpose(np.triu_indices(side, 1)):
            draft.require(lambda first, second: (first != second) | (first == 0), line[one], line[other])
