"""A problem under construction, with its variables in arrays and its tables stated by tests."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from portfolio import Problem
from portfolio.constraints import table


class Draft:
    """Variables are numbers, and so are their values, from zero up."""

    def __init__(self) -> None:
        self.domains: list[list[int]] = []
        self.tables = []

    def variables(self, values: int, *shape: int) -> np.ndarray:
        first = len(self.domains)
        self.domains += [list(range(values)) for _ in np.ndindex(shape)]
        return np.arange(first, len(self.domains)).reshape(shape)

    def restrict(self, variable: int, values: ArrayLike) -> None:
        self.domains[variable] = np.ravel(values).astype(int).tolist()

    def fix(self, variables: ArrayLike, values: ArrayLike) -> None:
        for variable, value in np.broadcast(variables, values):
            self.restrict(variable, value)

    def allow(self, rows: ArrayLike, *scope: ArrayLike) -> None:
        """The scope is all the variables given, flattened."""
        self.tables.append(table([f"x{variable}" for variable in flatten(scope)], rows))

    def require(self, test: Callable[..., np.ndarray], *scope: ArrayLike) -> None:
        """Tabulate a test at once. It gets the values of each part of the scope, with a first axis of tuples."""
        rows = product(*(self.domains[variable] for variable in flatten(scope)))
        parts = np.split(rows, np.cumsum([np.size(part) for part in scope[:-1]], dtype=int), axis=1)
        allowed = test(*(values.reshape(-1, *np.shape(part)) for values, part in zip(parts, scope, strict=True)))
        self.allow(rows[allowed], *scope)

    def count_matches(self, variables: np.ndarray, wanted: np.ndarray, total: int, block: int) -> None:
        """So many variables take their wanted value. A running count, block by block, keeps the tables small."""
        pieces = blocks(len(variables), block)
        counts = self.variables(total + 1, len(pieces) + 1)
        self.fix(counts[[0, -1]], [0, total])
        for index, piece in enumerate(pieces):

            def advances(values, before, after, sought=wanted[piece]):
                return before + (values == sought).sum(axis=1) == after

            self.require(advances, variables[piece], *counts[index : index + 2])

    def problem(self) -> Problem:
        return Problem({f"x{variable}": values for variable, values in enumerate(self.domains)}, self.tables)


def flatten(parts: tuple[ArrayLike, ...]) -> np.ndarray:
    return np.concatenate([np.ravel(part) for part in parts]).astype(int)


def product(*domains: ArrayLike) -> np.ndarray:
    return np.stack(np.meshgrid(*domains, indexing="ij"), axis=-1).reshape(-1, len(domains))


def tuples(values: int, length: int) -> np.ndarray:
    return product(*[range(values)] * length)


def blocks(length: int, longest: int) -> list[np.ndarray]:
    """The indexes below a length, in runs of nearly equal size."""
    return np.array_split(np.arange(length), -(-length // longest))


def squares(grid: np.ndarray) -> np.ndarray:
    """Every two-by-two window, as a row in reading order."""
    return np.lib.stride_tricks.sliding_window_view(grid, (2, 2)).reshape(-1, 4)


def adjacent_cells(height: int, width: int) -> np.ndarray:
    """The ordered pairs of cells that share a side, numbered in reading order."""
    cells = product(range(height), range(width))
    return np.argwhere(np.abs(cells[:, None] - cells).sum(axis=2) == 1)


def distances(*shape: int, norm: float = 1) -> np.ndarray:
    """Between all cells of a box, numbered in reading order."""
    cells = product(*map(range, shape))
    return np.linalg.norm(cells[:, None] - cells, norm, axis=2).astype(int)
