"""Puzzles in which every piece or cell must be used."""

from itertools import pairwise, permutations

import numpy as np
from numpy.random import Generator

from ..covering import claim_once, distances, permutation, random_tour
from ..draft import Draft, adjacent_cells, product, squares


def edge_matching(draft: Draft, random: Generator, width: int, height: int = 6, colours: int = 6) -> None:
    """Place and turn square tiles so that touching edges have one colour and the rim is grey. Planted."""
    across, down = draft.variables(colours + 1, height + 1, width), draft.variables(colours + 1, height, width + 1)
    hidden = random.integers(1, colours + 1, across.size + down.size)
    rim = np.append(across[[0, -1]], down[:, [0, -1]])
    hidden[rim] = 0
    sides = np.stack([across[:-1], down[:, 1:], across[1:], down[:, :-1]], axis=2).reshape(-1, 4)
    tiles, names = draft.variables(len(sides), len(sides)), random.permutation(len(sides))
    turned = np.vstack([np.column_stack([names, np.roll(hidden[sides], turn, axis=1)]) for turn in range(4)])
    for tile, edges in zip(tiles, sides, strict=True):
        rows = np.unique(turned[((turned[:, 1:] == 0) == (hidden[edges] == 0)).all(axis=1)], axis=0)
        draft.restrict(tile, np.unique(rows[:, 0]))
        draft.allow(rows, tile, edges)
    # One corner is given, so that the board cannot be turned as a whole.
    draft.fix(tiles[0], names[0])
    permutation(draft, tiles)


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


def snake_cube(draft: Draft, random: Generator, cubelets: int, side: int = 4) -> None:
    """Fold a chain of cubelets, each straight or an elbow, to fill a box layer on layer. Planted."""
    # Cells are taken back and forth, so that a path through all of them exists even if the last layer is incomplete.
    layer = [(row, column if row % 2 else side - 1 - column) for row, column in np.ndindex(side, side)]
    cells = np.array([(level, *cell) for level in range(cubelets) for cell in layer[:: (-1) ** level]])[:cubelets]
    adjacent = np.abs(cells[:, None] - cells).sum(axis=2) == 1
    hidden, places = random_tour(random, adjacent), draft.variables(cubelets, cubelets)
    walks = np.argwhere(adjacent[:, :, None] & adjacent & ~np.eye(cubelets, dtype=bool)[:, None])
    straight, colours = ~np.diff(cells[walks], 2, axis=1).any(axis=(1, 2)), cells.sum(axis=1) % 2
    for place, cell in zip(places, hidden, strict=True):
        draft.restrict(place, np.flatnonzero(colours == colours[cell]))
    draft.fix(places[0], hidden[0])
    for first in range(cubelets - 2):
        is_straight = not np.diff(cells[hidden[first : first + 3]], 2, axis=0).any()
        fitting = (straight == is_straight) & (colours[walks[:, 0]] == colours[hidden[first]])
        draft.allow(walks[fitting], places[first : first + 3])
    permutation(draft, places)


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


def numberlink(draft: Draft, random: Generator, side: int, length: int = 8) -> None:
    """Join pairs of equal numbers by disjoint lines that fill a grid. Loops longer than four may help. Planted."""
    paths = np.array_split(random_tour(random, distances(side, side) == 1), side * side // length)
    ends = {cell: number for number, path in enumerate(paths, 1) for cell in path[[0, -1]]}
    pairs = adjacent_cells(side, side)
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    lines, drawn = draft.variables(len(paths) + 1, len(pairs)), draft.variables(2, len(pairs))
    for line, is_drawn in zip(lines, drawn, strict=True):
        draft.require(lambda number, flag: (number > 0) == flag, line, is_drawn)
    # A loop can take any number, so the shortest ones alone would multiply the solutions many times.
    for corners in squares(np.arange(side * side).reshape(side, side)):
        draft.require(lambda flags: ~flags.all(axis=1), drawn[np.isin(pairs, corners).all(axis=1)])
    for cell in range(side * side):
        around = lines[(pairs == cell).any(axis=1)]
        used = product(*[range(2)] * len(around))
        if cell in ends:
            draft.allow(ends[cell] * used[used.sum(axis=1) == 1], around)
        else:
            draft.allow(np.kron(np.arange(1, len(paths) + 1)[:, None], used[used.sum(axis=1) == 2]), around)


def tents(draft: Draft, random: Generator, side: int) -> None:
    """Pitch a tent beside each tree, no two touching, with so many in each row and column. Planted."""
    beside, touching = distances(side, side) == 1, distances(side, side, norm=np.inf) <= 1
    hidden, wooded = np.zeros((2, side * side), bool)
    for cell in random.permutation(side * side):
        room = np.flatnonzero(beside[cell] & ~wooded)
        if not wooded[cell] and not hidden[touching[cell]].any() and len(room):
            hidden[cell] = wooded[random.choice(room)] = True
    pitched, ropes = draft.variables(2, side, side), np.argwhere(beside & wooded[:, None] & ~wooded)
    tied = draft.variables(2, len(ropes))
    for cell in range(side * side):
        own = tied[(ropes == cell).any(axis=1)]
        if wooded[cell] or not len(own):
            draft.fix(pitched.flat[cell], 0)
        if wooded[cell]:
            draft.allow(np.eye(len(own), dtype=int), own)
        elif len(own):
            draft.require(lambda ropes, tent: ropes.sum(axis=1) == tent, own, pitched.flat[cell])
    for window in squares(pitched):
        draft.require(lambda values: values.sum(axis=1) <= 1, window)
    for line in [*pitched, *pitched.T]:
        draft.count_matches(line, np.ones(side), hidden[line].sum(), 7)


def instant_insanity(draft: Draft, random: Generator, cubes: int) -> None:
    """Stack cubes with coloured faces so that each side of the tower shows every colour once. Planted."""
    # Faces 2k and 2k + 1 are opposite. A turn names the front, back, left and right ones.
    turns = [(front, front ^ 1, left, left ^ 1) for front, left in permutations(range(6), 2) if front != left ^ 1]
    walls = random.permuted(np.tile(np.arange(cubes), (6, 1)), axis=1).T
    choices = draft.variables(len(turns), cubes)
    shown = [[set(enumerate(faces[turn].tolist())) for turn in random.permutation(turns)] for faces in walls]
    claim_once(draft, choices, shown)
