"""Puzzles, with a table for each clue."""

from __future__ import annotations

import math
from itertools import chain, combinations, groupby, product
from typing import Annotated

import numpy as np
from numpy.random import Generator

from ..problem.constraint import Table
from ..problem.domain import Domain
from ..problem.problem import Problem
from .parameters import About, Different, require_affordable
from .parts import BOOLEAN, MOST_CELLS, Rows, add_array, all_different, every_row, fix, table_on


def _lines_with(runs: list[int], size: int) -> Rows:
    """With each run shrunk to one cell and each obligatory gap taken out, any choice of cells is a line."""
    chosen = np.fromiter(chain.from_iterable(combinations(range(size - sum(runs) + 1), len(runs))), dtype=np.int64)
    starts = chosen.reshape(math.comb(size - sum(runs) + 1, len(runs)), len(runs)) + np.cumsum([0, *runs])[:-1]
    changes, lines = np.zeros((len(starts), size + 1), dtype=np.int64), np.arange(len(starts))[:, None]
    changes[lines, starts] = 1
    changes[lines, starts + np.array(runs, dtype=np.int64)] = -1
    return changes[:, :-1].cumsum(axis=1)


def nonogram(
    random: Generator,
    *,
    size: Annotated[int, About("Side of the picture", 1, 64)] = 12,
    density: Annotated[float, About("Chance that a cell is black", 0, 1)] = 0.4,
) -> Problem:
    """Recover a random picture from the lengths of the black runs in its rows and columns.

    There is always a solution, and sometimes more than one.
    """
    picture = random.random((size, size)) < density
    clues = [[len(list(run)) for black, run in groupby(line) if black] for line in (*picture, *picture.T)]
    lines = sum(math.comb(size - sum(runs) + 1, len(runs)) for runs in clues)
    require_affordable(lines * size, "table cells", MOST_CELLS)
    domains: dict[str, Domain] = {}
    cells = add_array(domains, "x", BOOLEAN, size, size)
    scopes = (*cells, *cells.T)
    return Problem(domains, [table_on(_lines_with(runs, size), line) for runs, line in zip(clues, scopes, strict=True)])


def minesweeper(
    random: Generator,
    *,
    size: Annotated[int, About("Side of the board", 2, 300)] = 12,
    mines: Annotated[float, About("Chance that a square holds a mine", 0, 1)] = 0.35,
    revealed: Annotated[float, About("Chance that a safe square shows its number", 0, 1)] = 0.5,
) -> Problem:
    """Place mines so that each revealed square has its number of them around it.

    Each covered square next to a revealed one is a variable. There is always a solution.
    """
    mined = random.random((size, size)) < mines
    shown = ~mined & (random.random((size, size)) < revealed)
    patterns = [every_row(*[2] * count) for count in range(1, 9)]
    numbers: dict[tuple[int, int], int] = {}
    tables = []
    for centre in np.argwhere(shown).tolist():
        rows, columns = (range(max(0, middle - 1), min(size, middle + 2)) for middle in centre)
        if around := [square for square in product(rows, columns) if not shown[square]]:
            every, clue = patterns[len(around) - 1], sum(mined[square] for square in around)
            scope = [numbers.setdefault(square, len(numbers)) for square in around]
            tables.append(Table(scope, every[every.sum(axis=1) == clue]))
    return Problem({f"x_{row}_{column}": BOOLEAN for row, column in numbers}, tables)


def langford(
    *,
    numbers: Annotated[int, About("The largest number", 1, 200)] = 8,
    copies: Annotated[int, About("Copies of each number", 2, 10)] = 2,
    different: Different = "binary",
) -> Problem:
    """Line up copies of the numbers from 1 so that k others stand between one k and the next.

    A variable is the position of a copy. A line and its reverse are two solutions.
    """
    length = numbers * copies
    domains: dict[str, Domain] = {}
    positions = add_array(domains, "x", Domain.between(0, length - 1), numbers, copies)
    tables = []
    for gap, own in enumerate(positions, 2):
        rows = np.column_stack([np.arange(length - gap), np.arange(gap, length)])
        tables += [table_on(rows, own[copy : copy + 2]) for copy in range(copies - 1)]
    return Problem(domains, [*tables, *all_different([range(length)], different)])


def knapsack(
    random: Generator,
    *,
    items: Annotated[int, About("Number of items", 1, 10_000)] = 20,
    heaviest: Annotated[int, About("Largest weight", 1, 10_000)] = 10,
    capacity: Annotated[int, About("Most weight in all", 0, 10_000)] = 30,
    margin: Annotated[int, About("Profit wanted above the optimum; from 1 there is no solution", -1000, 1000)] = 0,
) -> Problem:
    """Choose items that fit in a knapsack and reach a profit. An item's profit is 1 to 3 above its weight.

    A table for each item updates the totals of weight and profit. The profit's total stops at the goal.
    """
    weights = random.integers(1, heaviest + 1, size=items)
    gains = list(zip(weights.tolist(), (weights + random.integers(1, 4, size=items)).tolist(), strict=True))
    best = np.zeros(capacity + 1, dtype=np.int64)
    for weight, profit in gains:
        best[weight:] = np.maximum(best[weight:], best[:-weight] + profit)
    goal = max(0, int(best[-1]) + margin)
    domains: dict[str, Domain] = {}
    taken = add_array(domains, "x", BOOLEAN, items)
    loads = add_array(domains, "weight", Domain.between(0, capacity), items + 1)
    profits = add_array(domains, "profit", Domain.between(0, goal), items + 1)
    fix(domains, np.array([loads[0], profits[0], profits[-1]]), np.array([0, 0, goal]))
    before = every_row(capacity + 1, goal + 1, 2, tables=2 * items)
    rows = {}
    for gain in set(gains):
        after = before[:, :2] + before[:, 2:] * gain
        rows[gain] = np.column_stack([before, after[:, 0], after[:, 1].clip(max=goal)])[after[:, 0] <= capacity]
    totals = np.column_stack([loads, profits])
    tables = [table_on(rows[gain], totals[item], taken[item], totals[item + 1]) for item, gain in enumerate(gains)]
    return Problem(domains, tables)
