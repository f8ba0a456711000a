"""Puzzles that place shapes and paths on a grid."""

import itertools
from itertools import combinations, combinations_with_replacement, groupby, pairwise
from math import isqrt
from operator import itemgetter

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, adjacent_cells, blocks, distances, product, squares
from .parts.encodings import add_up, bound_total, follow, permutation
from .parts.planting import observe
from .parts.sampling import random_tour


def bridges(draft: Draft, random: Generator, side: int, density: float = 0.6) -> None:
    """Join islands in line by up to two bridges, none crossing, so many at each. They need not all connect. Planted."""
    land, cells = random.random((side, side)) < density, np.arange(side * side).reshape(side, side)
    routes = []
    for line in [*cells, *cells.T]:
        stops = np.flatnonzero(land.flat[line])
        routes += [line[start : end + 1] for start, end in pairwise(stops)]
    counts, hidden = draft.variables(3, len(routes)), random.choice(3, len(routes), p=[0.25, 0.5, 0.25])
    users = [[] for _ in cells.flat]
    for number, route in enumerate(routes):
        for cell in route:
            users[cell].append(number)
    for cell in np.flatnonzero(~land):
        if len(users[cell]) == 2:
            hidden[random.choice(users[cell])] = 0
            draft.require(lambda values: values.min(axis=1) == 0, counts[users[cell]])
    for cell in np.flatnonzero(land):
        if users[cell]:
            observe(draft, lambda values: values.sum(axis=1), counts[users[cell]], hidden[users[cell]])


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


def digital_battleships(draft: Draft, random: Generator, area: int, highest: int = 3) -> None:
    """Hide ships, none touching, in a sea of digits, given the sum of the covered digits in each line. Planted."""
    width = isqrt(area)
    sea = [divmod(cell, width) for cell in range(area)]
    digits = dict(zip(sea, random.integers(1, highest + 1, size=area).tolist(), strict=True))

    def berths(length: int) -> list[list[tuple[int, int]]]:
        hulls = (
            [(row + part * down, column + part * (1 - down)) for part in range(length)]
            for row, column in sea
            for down in (0, 1)
        )
        return [hull for hull in hulls if hull[-1] in digits]

    def corners(hull: list[tuple[int, int]]) -> set[tuple[int, int]]:
        return {(row + down, column + right) for row, column in hull for down, right in np.ndindex(2, 2)}

    fleet, taken = [], set()
    for length in sorted(random.integers(2, 5, size=area // 10), reverse=True):
        if free := [hull for hull in berths(length) if taken.isdisjoint(corners(hull))]:
            fleet.append(free[random.integers(len(free))])
            taken |= corners(fleet[-1])
    covered, hidden = dict(zip(sea, draft.variables(2, area), strict=True)), set().union(*fleet)
    holders, rivals = {cell: [] for cell in sea}, {corner: [] for corner in sorted(corners(sea))}
    for length in range(2, 5):
        hulls, count = berths(length), sum(len(hull) == length for hull in fleet)
        flags = draft.variables(2, len(hulls))
        follow(draft, flags, lambda ships, flag: ships + flag if ships + flag <= len(fleet) else None, [count])
        for hull, flag in zip(hulls, flags, strict=True):
            for cell in hull:
                holders[cell].append(flag)
            for corner in corners(hull):
                rivals[corner].append(flag)
    for flags in filter(None, rivals.values()):
        draft.allow(np.eye(len(flags) + 1, len(flags), dtype=int), flags)
    for cell, flags in holders.items():
        rows = np.eye(len(flags) + 1, len(flags), dtype=int)
        draft.allow(np.column_stack([rows, rows.sum(axis=1)]), flags, covered[cell])
    for coordinate in map(itemgetter, range(2)):
        for _, group in groupby(sorted(sea, key=coordinate), coordinate):
            line = list(group)
            weights = [digits[cell] for cell in line]
            variables, truth = np.array([covered[cell] for cell in line]), np.array([cell in hidden for cell in line])
            observe(draft, lambda values, weights=weights: values @ weights, variables, truth)


def dominosa(draft: Draft, random: Generator, suits: int) -> None:
    """Recover the outlines of a full set of dominoes, laid in a rectangle, from the numbers alone. Planted."""
    stones = np.array(list(combinations_with_replacement(range(suits), 2)))
    cells = np.arange(suits * (suits + 1)).reshape(suits, suits + 1)
    partner = np.empty(cells.size, int)
    laid = (cells if suits % 2 else cells.T).reshape(-1, 2)
    partner[laid] = laid[:, ::-1]
    # Turning two parallel dominoes, again and again, reaches every tiling.
    for first, second, third, fourth in random.choice(squares(cells), 20 * cells.size).tolist():
        if partner[first] == second and partner[third] == fourth:
            partner[[first, second, third, fourth]] = third, fourth, first, second
        elif partner[first] == third and partner[second] == fourth:
            partner[[first, second, third, fourth]] = second, first, fourth, third
    pips, starts = np.empty(cells.size, int), np.flatnonzero(partner > cells.ravel())
    pips[starts], pips[partner[starts]] = random.permuted(random.permutation(stones), axis=1).T
    slots = np.vstack([np.column_stack([grid[:, :-1].ravel(), grid[:, 1:].ravel()]) for grid in (cells, cells.T)])
    covered, faces = draft.variables(2, len(slots)), np.sort(pips[slots])
    rivals = [(faces == stone).all(axis=1) for stone in stones] + [(slots == cell).any(axis=1) for cell in cells.flat]
    for among in rivals:
        draft.allow(np.eye(among.sum(), dtype=int), covered[among])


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


def hidden_chessmen(draft: Draft, random: Generator, side: int, filled: float = 0.3, clues: float = 0.6) -> None:
    """Name the chessmen on a round board's marked squares, given how many attack some of the others. Planted."""
    occupied = random.permutation(side * side).reshape(side, side) < filled * side * side
    pieces, hidden = draft.variables(5, occupied.sum()), random.integers(5, size=occupied.sum())
    numbers = np.cumsum(occupied).reshape(side, side) - 1
    for square in np.argwhere(~occupied & (random.random(occupied.shape) < clues)):
        attacks = np.zeros((len(pieces), 5), int)
        for step in itertools.product(range(-2, 3), repeat=2):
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
