"""Puzzles that are filled in with numbers."""

from itertools import combinations, groupby, pairwise, permutations
from math import isqrt

import numpy as np
from numpy.random import Generator
from scipy.optimize import linear_sum_assignment

from .parts.draft import Draft, adjacent_cells, distances, product, tuples
from .parts.encodings import add_up, all_different, bound_total, follow, permutation
from .parts.planting import observe, reveal
from .parts.sampling import random_tour


def cryptarithm(draft: Draft, random: Generator, base: int, columns: float = 0.75) -> None:
    """Give each letter its own digit so that a long addition in a large base is right. Planted."""
    digits, letter_of = draft.variables(base, base), random.permutation(base)
    carries, carry, uses = draft.variables(2, round(columns * base) + 1), 0, np.zeros(base)
    sums = product(range(base), range(base), range(2))
    sums = np.column_stack([sums, *np.divmod(sums.sum(axis=1), base)])
    sums = sums[(np.diff(np.sort(sums[:, [0, 1, 4]])) > 0).all(axis=1)]
    draft.fix(carries[0], 0)
    for before, after in pairwise(carries):
        # Rare digits are preferred, since the letters that never occur could be swapped freely.
        offered = random.choice(sums[sums[:, 2] == carry], 30)
        column = offered[np.argmin(uses[offered[:, [0, 1, 4]]].sum(axis=1))]
        uses[column[[0, 1, 4]]] += 1
        first, second, result = digits[letter_of[column[[0, 1, 4]]]]
        draft.allow(sums, first, second, before, after, result)
        carry = column[3]
    draft.fix(carries[-1], carry)
    permutation(draft, digits)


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


def hidato(draft: Draft, random: Generator, cells: int, width: int = 8, gap: int = 5) -> None:
    """Number the cells of a grid so that a king can visit them in order, with every few numbers given. Planted."""
    apart = distances(cells // width + 1, width, norm=np.inf)[:cells, :cells]
    hidden, places = random_tour(random, apart == 1), draft.variables(1, cells)
    given = np.union1d(np.arange(0, cells, gap), cells - 1)
    draft.fix(places[given], hidden[given])
    for number in np.setdiff1d(range(cells), given):
        room = apart[:, hidden[given]]
        draft.restrict(places[number], np.flatnonzero(((room > 0) & (room <= np.abs(given - number))).all(axis=1)))
    for one, other in pairwise(places):
        draft.require(lambda here, there: apart[here, there] == 1, one, other)
    permutation(draft, places)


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


def kakurasu(draft: Draft, random: Generator, cells: int, shaded: float = 0.45) -> None:
    """Shade some of about so many cells, so that the shaded positions in each line have its sum. Planted."""
    height = round(cells**0.5)
    grid = draft.variables(2, height, round(cells / height))
    hidden = random.permutation(grid.size).reshape(grid.shape) < shaded * grid.size
    for lines, marks in (grid, hidden), (grid.T, hidden.T):
        cases, worths = tuples(2, lines.shape[1]), np.arange(lines.shape[1]) + 1
        for line, own in zip(lines, marks, strict=True):
            draft.allow(cases[cases @ worths == own @ worths], line)


def kakuro(draft: Draft, random: Generator, side: int, longest: int = 4, digits: int = 9) -> None:
    """Fill the white cells with digits that differ within each run, across or down, and have its sum. Planted."""
    hidden = np.zeros((side, side), int)
    for row, column in np.ndindex(side, side):
        before = [np.append(0, line) for line in (hidden[row, :column], hidden[:row, column])]
        runs = [line[np.flatnonzero(line == 0)[-1] + 1 :] for line in before]
        if max(map(len, runs)) < longest and random.random() > 0.1:
            hidden[row, column] = random.choice(np.setdiff1d(range(1, digits + 1), np.concatenate(runs)))
    cells = np.full((side, side), -1)
    cells[hidden > 0] = draft.variables(digits, np.count_nonzero(hidden))
    fillings = {length: np.array(list(permutations(range(digits), length))) for length in range(2, longest + 1)}
    for line, values in zip([*cells, *cells.T], [*hidden, *hidden.T], strict=True):
        for piece in np.split(np.arange(side), np.flatnonzero(values == 0)):
            run = piece[values[piece] > 0]
            if len(run) > 1:
                rows = fillings[len(run)]
                draft.allow(rows[(rows + 1).sum(axis=1) == values[run].sum()], line[run])


def kenken(draft: Draft, random: Generator, side: int, largest_cage: int = 3, products: float = 0.55) -> None:
    """Fill a Latin square, given the sum or the product of the numbers in each random cage. Planted."""
    hidden = random.permutation(side)[np.add.outer(random.permutation(side), random.permutation(side)) % side].ravel()
    grid, cage = draft.variables(side, side, side), np.arange(side**2)
    for line in [*grid, *grid.T]:
        for pair in combinations(line, 2):
            draft.require(np.not_equal, *pair)
    for one, other in random.permutation(adjacent_cells(side, side)):
        merged = (cage == cage[one]) | (cage == cage[other])
        if merged.sum() <= largest_cage:
            cage[merged] = cage[one]
    for cells in (cage == each for each in np.unique(cage)):
        combine = np.prod if random.random() < products else np.sum

        def meets_clue(values, combine=combine, true=hidden[cells]):
            return combine(values + 1, axis=1) == combine(true + 1)

        draft.require(meets_clue, grid.ravel()[cells])


def number_fill_in(draft: Draft, random: Generator, area: int, digits: int = 3) -> None:
    """Fit a list of numbers into a crossword grid of so many squares, using each once. Planted."""
    width = isqrt(area)
    white = [(row, column) for row, column in (divmod(cell, width) for cell in range(area)) if (row + 2 * column) % 7]
    cells, hidden = draft.variables(digits, len(white)), random.integers(digits, size=len(white))
    slots = []
    for places in (white, [place[::-1] for place in white]):
        ranked = enumerate(sorted(range(len(white)), key=places.__getitem__))
        for _, run in groupby(ranked, lambda item, at=places: (at[item[1]][0], at[item[1]][1] - item[0])):
            slots.append([cell for _, cell in run])
    for length in sorted({len(slot) for slot in slots} - {1}):
        alike = np.array([slot for slot in slots if len(slot) == length])
        numbers, copies = np.unique(hidden[alike], axis=0, return_counts=True)
        # A flag for each slot and number, not a permutation, so that equal numbers cannot trade places.
        flags = draft.variables(2, len(alike), len(numbers))
        for slot, own in zip(alike, flags, strict=True):
            draft.allow(np.column_stack([numbers, np.eye(len(numbers), dtype=int)]), cells[slot], own)
        for rivals, count in zip(flags.T, copies, strict=True):
            if count == 1:
                draft.allow(np.eye(len(rivals), dtype=int), rivals)
            else:
                follow(draft, rivals, lambda used, flag: used + flag, [count])


def number_wheels(draft: Draft, random: Generator, wheels: int, spokes: int = 16, printed: float = 0.3) -> None:
    """Turn stacked transparent wheels, so that the numbers printed along each spoke have its sum. Planted."""
    numbers = random.integers(1, 4, size=(wheels, spokes)) * (random.random((wheels, spokes)) < printed)
    turns, hidden = draft.variables(spokes, wheels), random.integers(spokes, size=wheels)
    for spoke in range(spokes):
        amounts = np.roll(numbers, -spoke, axis=1)
        total = amounts[range(wheels), hidden].sum()
        bound_total(draft, turns, amounts, total, total)


def signpost(draft: Draft, random: Generator, area: int, gap: int = 16) -> None:
    """Number the squares so that each one's arrow points to the next, at any distance. Few are given. Planted."""
    places = np.column_stack(np.divmod(np.arange(area), isqrt(area)))
    offsets = places - places[:, None]
    across, down = np.abs(offsets).transpose(2, 0, 1)
    in_line, headings = ((across == down) | (across * down == 0)) & (across + down > 0), np.sign(offsets) @ [3, 1]
    hidden, arrows = random_tour(random, in_line), np.zeros(area, int)
    arrows[hidden[:-1]] = headings[hidden[:-1], hidden[1:]]
    leads, visits = in_line & (headings == arrows[:, None]), draft.variables(area, area)
    given = [*range(0, area, gap), area - 1]
    draft.fix(visits[given], hidden[given])
    for step in pairwise(visits):
        draft.require(lambda here, there: leads[here, there], *step)
    permutation(draft, visits)


def skyscrapers(draft: Draft, random: Generator, missing: int, side: int = 7) -> None:
    """Build a Latin square of heights from the numbers of towers seen from its edges, so many missing. Planted."""
    orders = np.array(list(permutations(range(side))))
    hidden, free = np.empty((side, side), int), orders
    for row in hidden:
        row[:] = random.choice(free)
        free = free[(free != row).all(axis=1)]
    heights, clued = draft.variables(side, side, side), random.permutation(4 * side).reshape(-1, 2) >= missing

    def seen(lines):
        return np.column_stack(
            [(np.maximum.accumulate(way, axis=1) == way).sum(axis=1) for way in (lines, lines[:, ::-1])]
        )

    views = seen(orders)
    for line, clues, ends in zip([*heights, *heights.T], seen(np.vstack([hidden, hidden.T])), clued, strict=True):
        draft.allow(orders[(views == clues)[:, ends].all(axis=1)], line)


def sujiko(draft: Draft, random: Generator, blanks: int, side: int = 7) -> None:
    """Fill so many blanks with consecutive numbers, each once, given the sum of every two-by-two block. Planted."""
    cells, hidden = draft.variables(side**2, side, side), random.permutation(side**2).reshape(side, side)
    blank = random.permutation(side**2).reshape(side, side) < blanks
    draft.fix(cells[~blank], hidden[~blank])
    for cell in cells[blank]:
        draft.restrict(cell, np.sort(hidden[blank]))
    halves, sums = draft.variables(1, side - 1, side), hidden[:-1] + hidden[1:]
    for half, upper, lower in np.broadcast(halves, cells[:-1], cells[1:]):
        rows = product(draft.domains[upper], draft.domains[lower])
        draft.restrict(half, np.unique(rows.sum(axis=1)))
        draft.allow(np.column_stack([rows, rows.sum(axis=1)]), upper, lower, half)
    for row, column in np.ndindex(side - 1, side - 1):
        block = row, slice(column, column + 2)
        observe(draft, lambda values: values.sum(axis=1), halves[block], sums[block])
    permutation(draft, cells[blank])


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
