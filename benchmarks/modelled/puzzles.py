"""Puzzles and one-player games."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from .draft import Draft, adjacent_cells, product, squares


def slitherlink(draft: Draft, random: Generator, side: int, clues: float = 0.4) -> None:
    """Draw disjoint loops, any number of them, with so many edges around each numbered cell. Planted."""
    inside = np.zeros((side + 2, side + 2), dtype=int)
    for row, column in random.integers(1, side + 1, size=(4 * side**2, 2)):
        inside[row, column] ^= 1
        corners = squares(inside[row - 1 : row + 2, column - 1 : column + 2])
        if (np.abs(corners @ [1, -1, -1, 1]) == 2).any():  # Two loops would touch at a chequered corner.
            inside[row, column] ^= 1
    across, down = draft.variables(2, side + 1, side), draft.variables(2, side, side + 1)
    for row, column in np.ndindex(side + 1, side + 1):
        meeting = [*across[row, max(column - 1, 0) : column + 1], *down[max(row - 1, 0) : row + 1, column]]
        draft.require(lambda edges: np.isin(edges.sum(axis=1), (0, 2)), meeting)
    for row, column in np.argwhere(random.random((side, side)) < clues):
        clue = (inside[row : row + 3, column : column + 3].flat[1::2] != inside[row + 1, column + 1]).sum()
        around = [*across[row : row + 2, column], *down[row, column : column + 2]]
        draft.require(lambda edges, clue=clue: edges.sum(axis=1) == clue, around)


def star_battle(draft: Draft, random: Generator, side: int, stars: int = 4) -> None:
    """Put so many stars in each row, column and random region, no two touching even at a corner."""
    places, pairs = product(range(side), range(side)), adjacent_cells(side, side)
    region = np.full(side**2, -1)
    region[np.arange(side) * side + random.permutation(side)] = range(side)
    while (region < 0).any():
        frontier = random.permutation(pairs[(region[pairs[:, 0]] >= 0) & (region[pairs[:, 1]] < 0)])
        # The smallest region grows first, since a cramped one would refute the puzzle at once.
        old, new = frontier[np.bincount(region[region >= 0])[region[frontier[:, 0]]].argmin()]
        region[new] = region[old]
    board = draft.variables(2, side, side)
    touching = np.abs(places[:, None] - places).max(axis=2) == 1
    for group in [*board, *board.T, *(board.ravel()[region == each] for each in range(side))]:
        chosen = np.array(list(combinations(group, stars)), dtype=int).reshape(-1, stars)
        apart = chosen[~touching[chosen[:, :, None], chosen[:, None]].any(axis=(1, 2))]
        draft.allow((apart[:, :, None] == group).any(axis=1).astype(int), group)
    for window in squares(board):
        draft.require(lambda cells: cells.sum(axis=1) <= 1, window)


def tetrominoes(draft: Draft, random: Generator, half_side: int, offered: float = 0.18) -> None:
    """Cover a square board exactly, from a random share of all the placements of tetrominoes."""
    side = 2 * half_side
    pairs = adjacent_cells(side, side)
    neighbours = [pairs[pairs[:, 0] == cell, 1].tolist() for cell in range(side**2)]
    shapes = {frozenset([cell]) for cell in range(side**2)}
    for _ in range(3):
        shapes = {shape | {new} for shape in shapes for cell in shape for new in neighbours[cell] if new not in shape}
    placements = np.array(sorted(map(sorted, shapes)))
    # Cells at the rim have few placements, so they keep more of them.
    choices = np.bincount(placements.ravel())
    chances = offered * choices.max() / choices[placements].mean(axis=1)
    kept = random.random(len(placements)) < chances
    for bare in np.setdiff1d(placements, placements[kept]):  # A table needs at least one variable.
        kept[random.choice(np.flatnonzero((placements == bare).any(axis=1)))] = True
    placements = placements[kept]
    used = draft.variables(2, len(placements))
    for cell in range(side**2):
        covering = used[(placements == cell).any(axis=1)]
        draft.allow(np.eye(len(covering), dtype=int), covering)


def mastermind(draft: Draft, random: Generator, pegs: int, colours: int = 4, guesses_per_peg: float = 0.6) -> None:
    """Find a code from the number of exact matches of each random guess. Planted."""
    secret, code = random.integers(colours, size=pegs), draft.variables(colours, pegs)
    for guess in random.integers(colours, size=(round(guesses_per_peg * pegs), pegs)):
        draft.count_matches(code, guess, (guess == secret).sum(), block=3)


def sliding_tiles(draft: Draft, random: Generator, steps: int, side: int = 3) -> None:
    """Sort a scrambled sliding-tile puzzle in exactly so many moves. Tile 0 is the gap."""
    cells, moves = side**2, adjacent_cells(side, side)
    start, gap = np.arange(cells), 0
    for _ in range(steps + 200):  # An even surplus, so that parity alone does not refute the plan.
        source = random.choice(moves[moves[:, 0] == gap, 1])
        start[gap], start[source], gap = start[source], 0, source
    boards, gaps = draft.variables(cells, steps + 1, cells), draft.variables(cells, steps + 1)
    draft.fix(boards[[0, -1]], [start, np.arange(cells)])
    carried = draft.variables(cells, steps)
    move, tile, other = product(range(len(moves)), range(1, cells), range(1, cells)).T
    for cell in range(cells):
        filled, emptied = (moves[move] == cell).T
        before, after = np.select([filled, emptied], [0, tile], other), np.select([filled, emptied], [tile, 0], other)
        rows = np.unique(np.column_stack([moves[move], tile, before, after]), axis=0)
        for step in range(steps):
            draft.allow(rows, gaps[step : step + 2], carried[step], boards[step : step + 2, cell])


def peg_solitaire(draft: Draft, random: Generator, pegs: int, height: int = 5, width: int = 4) -> None:
    """Jump pegs, placed at random on a rectangular board, until one is left."""
    holes = np.arange(height * width).reshape(height, width)
    lines = [line[first : first + 3] for line in [*holes, *holes.T] for first in range(len(line) - 2)]
    changes = np.zeros((2 * len(lines), holes.size), dtype=int)
    for change, line in zip(changes, lines + [line[::-1] for line in lines], strict=True):
        change[line] = -1, -1, 1
    boards, jumps = draft.variables(2, pegs, height, width), draft.variables(len(changes), pegs - 1)
    draft.fix(boards[0], random.permutation(holes.size).reshape(height, width) < pegs)
    cases = product(range(len(changes)), *[range(2)] * width)
    for row in range(height):
        after = cases[:, 1:] + changes[:, holes[row]][cases[:, 0]]
        rows = np.hstack([cases, after])[np.isin(after, (0, 1)).all(axis=1)]
        for step, jump in enumerate(jumps):
            draft.allow(rows, jump, boards[step : step + 2, row])
