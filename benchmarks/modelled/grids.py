"""Puzzles on grids."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from .draft import Draft, adjacent_cells, product, squares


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


def magnets(draft: Draft, random: Generator, half_side: int, filled: float = 0.8) -> None:
    """Put magnets in some slots of a domino tiling, like poles apart, with so many of each pole in each line. Planted.

    A cell is 0 when blank, and 1 or 2 for a pole.
    """
    side = 2 * half_side
    cells, touching = draft.variables(3, side, side), adjacent_cells(side, side)
    partner, hidden, windows = cells.ravel() ^ 1, np.zeros(side**2, dtype=int), squares(cells)
    for window in random.choice(windows, 10 * len(windows)):
        for mates, turned in [([1, 0, 3, 2], [2, 3, 0, 1]), ([2, 3, 0, 1], [1, 0, 3, 2])]:
            if (partner[window] == window[mates]).all():
                partner[window] = window[turned]
                break
    for slot in random.permutation(touching[partner[touching[:, 0]] == touching[:, 1]]):
        repelled = any(pole in hidden[touching[touching[:, 0] == cell, 1]] for pole, cell in enumerate(slot, 1))
        if not repelled and random.random() < filled:
            hidden[slot] = 1, 2
    for one, other in touching[touching[:, 0] < touching[:, 1]]:
        if partner[one] == other:
            draft.allow([[0, 0], [1, 2], [2, 1]], one, other)
        else:
            draft.require(lambda first, second: first & second == 0, one, other)
    for line in [*cells, *cells.T]:
        for pole in (1, 2):
            draft.count_matches(line, np.full(side, pole), (hidden[line] == pole).sum(), block=4)


def loopover(draft: Draft, random: Generator, moves: int, side: int = 4) -> None:
    """Sort tiles on a torus in so many moves, each of which rotates one row or column by any amount. Planted."""

    def moved(move: np.ndarray, places: np.ndarray) -> np.ndarray:
        axis, line, amount = move[..., :1], move[..., 1:2], move[..., 2:]
        along = axis != np.arange(2)
        return (places + along * amount * ((places == line) & ~along).any(axis=-1, keepdims=True)) % side

    plan, places = draft.variables(side, moves, 3), draft.variables(side, moves + 1, side**2, 2)
    home = scrambled = product(range(side), range(side))
    for step, move in enumerate(plan):
        scrambled = moved(random.integers([0, 0, 1], [2, side, side]), scrambled)
        draft.restrict(move[0], range(2))
        for tile in range(side**2):
            draft.require(
                lambda move, before, after: (moved(move, before) == after).all(axis=1),
                move,
                *places[step : step + 2, tile],
            )
    draft.fix(places[[0, -1]], [scrambled, home])
