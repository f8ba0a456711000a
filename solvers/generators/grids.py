"""Families on a square grid, whose tables overlap in several variables."""

from __future__ import annotations

from itertools import combinations
from typing import Annotated

import numpy as np
from numpy.random import Generator

from ..errors import UsageError
from ..problem.constraint import Table
from ..problem.domain import Domain
from ..problem.problem import Problem
from .parameters import About, require_affordable, require_at_most
from .parts import BOOLEAN, MOST_CELLS, Rows, add_array, distinct_rows, every_row, fix, share_of, table_on


def _windows(torus: Rows, side: int) -> Rows:
    """A row for each cell: the square around it, in reading order."""
    wrapped = np.pad(torus, (side // 2, (side - 1) // 2), mode="wrap")
    return np.lib.stride_tricks.sliding_window_view(wrapped, (side, side)).reshape(-1, side * side)


def _lives(windows: Rows) -> Rows:
    neighbours = windows.sum(axis=1) - windows[:, 4]
    return np.asarray(neighbours | windows[:, 4] == 3, dtype=np.int64)


def life(
    random: Generator,
    *,
    size: Annotated[int, About("Side of the torus", 3, 200)] = 7,
    density: Annotated[float, About("Chance that a cell of the random pattern is alive", 0, 1)] = 0.4,
    satisfiable: Annotated[bool, About("Ask for a predecessor of the random pattern's successor")] = False,
) -> Problem:
    """Find a predecessor of a random pattern in Conway's Game of Life."""
    pattern = (random.random((size, size)) < density).astype(np.int64)
    target = _lives(_windows(pattern, 3)) if satisfiable else pattern.ravel()
    domains: dict[str, Domain] = {}
    scopes = _windows(add_array(domains, "x", BOOLEAN, size, size), 3)
    every = every_row(*[2] * 9)
    rows = [every[_lives(every) == alive] for alive in (0, 1)]
    return Problem(domains, [table_on(rows[alive], scope) for scope, alive in zip(scopes, target, strict=True)])


def texture(
    random: Generator,
    *,
    size: Annotated[int, About("Side of the picture", 2, 500)] = 7,
    sample: Annotated[int, About("Side of the sample", 2, 500)] = 10,
    window: Annotated[int, About("Side of a window", 1, 8)] = 3,
    colours: Annotated[int, About("Number of colours", 1, 1000)] = 2,
) -> Problem:
    """Paint a picture whose every window occurs in a random sample. Both wrap around."""
    require_at_most(window=window, size=size)
    require_at_most(window=window, sample=sample)
    require_affordable((size * sample * window) ** 2, "table cells", MOST_CELLS)
    rows = distinct_rows(_windows(random.integers(colours, size=(sample, sample)), window))
    domains: dict[str, Domain] = {}
    scopes = _windows(add_array(domains, "x", Domain.between(0, colours - 1), size, size), window)
    return Problem(domains, [table_on(rows, scope) for scope in scopes])


def robots(
    random: Generator,
    *,
    size: Annotated[int, About("Side of the floor", 1, 100)] = 8,
    walls: Annotated[float, About("Share of the squares that are blocked", 0, 1)] = 0.25,
    fleet: Annotated[int, About("Number of robots", 1, 1000)] = 2,
    steps: Annotated[int, About("Number of steps", 1, 10_000)] = 12,
) -> Problem:
    """Bring robots to their goals on a floor with random walls, never two on one square.

    A position is a row and a column. At each step a robot waits or moves to an adjacent square.

    Robots may swap squares, and walls may cut a goal off.
    """
    squares = random.permutation(every_row(size, size))[share_of(size**2, walls) :]
    if fleet > len(squares):
        raise UsageError(f"the walls leave {len(squares)} squares, too few for a fleet of {fleet}")
    require_affordable(steps * fleet * (fleet + 1) // 2)
    require_affordable(steps * fleet * len(squares) * (20 + 2 * fleet), "table cells", MOST_CELLS)
    domains: dict[str, Domain] = {}
    places = add_array(domains, "x", Domain.between(0, size - 1), steps + 1, fleet, 2)
    fix(domains, places[0], squares[:fleet])
    fix(domains, places[-1], random.permutation(squares)[:fleet])
    is_open = np.zeros((size + 1, size + 1), dtype=bool)  # The spare row and column close all four sides.
    is_open[tuple(squares.T)] = True
    moves = np.vstack([np.hstack([squares, squares + step]) for step in ((0, 0), (0, 1), (1, 0), (0, -1), (-1, 0))])
    moves, meetings = distinct_rows(moves[is_open[moves[:, 2], moves[:, 3]]]), distinct_rows(np.tile(squares, 2))
    tables = [table_on(moves, places[step : step + 2, robot]) for step in range(steps) for robot in range(fleet)]
    for now in places[1:-1].tolist():
        tables += [Table(one + other, meetings, supports=False) for one, other in combinations(now, 2)]
    return Problem(domains, tables)
