"""Pencil puzzles, with clues that need not settle every cell."""

import numpy as np
from numpy.random import Generator
from scipy.optimize import linear_sum_assignment

from ..covering import distances, random_tour
from ..draft import Draft, adjacent_cells, blocks, tuples
from ..planting import all_different, reveal
from ..totals import bound_total


def futoshiki(draft: Draft, random: Generator, blanks: int, order: int = 9, signs: float = 0.65) -> None:
    """Fill so many blanks of a Latin square, obeying the signs of inequality between neighbours. Planted."""
    hidden, used = np.empty((order, order), int), np.zeros((order, order))
    for row in hidden:
        # A Latin rectangle always extends, so the cheapest matching repeats no symbol.
        row[:] = linear_sum_assignment(random.random((order, order)) + order * used)[1]
        used[range(order), row] = 1
    grid = draft.variables(order, order, order)
    cells, hidden, given = grid.ravel(), hidden.ravel(), random.permutation(order**2)[blanks:]
    draft.fix(cells[given], hidden[given])
    for line in [*grid, *grid.T]:
        all_different(draft, line)
    for one, other in adjacent_cells(order, order):
        if hidden[one] < hidden[other] and random.random() < signs:
            draft.require(np.less, cells[one], cells[other])


def kakurasu(draft: Draft, random: Generator, cells: int, shaded: float = 0.45) -> None:
    """Shade some of about so many cells, so that the shaded positions in each line have its sum. Planted."""
    height = round(cells**0.5)
    grid = draft.variables(2, height, round(cells / height))
    hidden = random.permutation(grid.size).reshape(grid.shape) < shaded * grid.size
    for lines, marks in (grid, hidden), (grid.T, hidden.T):
        cases, worths = tuples(2, lines.shape[1]), np.arange(lines.shape[1]) + 1
        for line, own in zip(lines, marks, strict=True):
            draft.allow(cases[cases @ worths == own @ worths], line)


def thermometers(draft: Draft, random: Generator, side: int, length: int = 5) -> None:
    """Fill winding thermometers from their bulbs, so that each row and column has so many full cells. Planted."""
    tour = random_tour(random, distances(side, side) == 1)
    tubes = [tour[piece][:: random.choice([-1, 1])] for piece in blocks(len(tour), length)]
    levels = np.array([draft.variables(len(tube) + 1) for tube in tubes])
    hidden = [random.integers(len(tube) + 1) for tube in tubes]
    for axis, line in np.ndindex(2, side):
        amounts = [np.cumsum([0, *(np.divmod(tube, side)[axis] == line)]) for tube in tubes]
        crossing = [number for number, own in enumerate(amounts) if own[-1]]
        total = sum(amounts[number][hidden[number]] for number in crossing)
        bound_total(draft, levels[crossing], [amounts[number] for number in crossing], total, total)


def takuzu(draft: Draft, random: Generator, half_side: int, given: float = 0.29) -> None:
    """Fill a grid with bits, half of each line ones, and no three alike in a row. Lines may repeat. Planted."""
    side = 2 * half_side
    hidden = np.indices((side, side)).sum(axis=0) % 2
    # Flipping the corners of a rectangle, where they alternate, keeps every line balanced.
    for top, left, height, width in random.integers([0, 0, 1, 1], [side, side, 4, 4], (20 * side**2, 4)).tolist():
        bottom, right = (top + height) % side, (left + width) % side
        if hidden[top, left] == hidden[bottom, right] != hidden[top, right] == hidden[bottom, left]:
            corners = np.ix_([top, bottom], [left, right])
            hidden[corners] ^= 1
            lines = np.vstack([hidden[[top, bottom]], hidden.T[[left, right]]])
            if ((lines[:, :-2] == lines[:, 1:-1]) & (lines[:, 1:-1] == lines[:, 2:])).any():
                hidden[corners] ^= 1
    grid = draft.variables(2, side, side)
    reveal(draft, random, grid, hidden, given)
    for line in [*grid, *grid.T]:
        for start in range(side - 2):
            draft.allow(tuples(2, 3)[1:-1], line[start : start + 3])
        draft.count_matches(line, np.ones(side, int), half_side, 5)
