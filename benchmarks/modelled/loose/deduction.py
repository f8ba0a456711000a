"""Puzzles whose clues may leave several solutions, so that a hint must hold in all of them."""

from itertools import combinations_with_replacement, pairwise, permutations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, squares
from ..planting import all_different, observe
from ..unseen.structures import groups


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


def card_deduction(draft: Draft, random: Generator, hand: int, players: int = 5, questions: float = 1.5) -> None:
    """Tell who holds each card, from equal hands and from who could show one of three cards when asked. Planted."""
    owners, hidden = draft.variables(players, players * hand), random.permutation(players * hand) % players
    for asked in groups(random, len(owners), questions, 3):
        player = random.integers(players)
        observe(draft, lambda values, player=player: (values == player).any(axis=1), owners[asked], hidden[asked])
    for player in range(players):
        draft.count_matches(owners, np.full(len(owners), player), hand, 3)


def logic_grid(draft: Draft, random: Generator, houses: int, traits: int = 5, clues: float = 1.0) -> None:
    """Solve a zebra puzzle, whose clues say same house, next door, to the left of, or one of two. Planted."""
    homes = draft.variables(houses, traits, houses)
    hidden = random.permuted(np.tile(np.arange(houses), (traits, 1)), axis=1).ravel()
    for trait in homes:
        all_different(draft, trait)
    kinds = [
        (2, np.equal),
        (2, lambda one, other: np.abs(one - other) == 1),
        (2, np.less),
        (3, lambda one, either, other: (one == either) != (one == other)),
    ]
    for kind in random.choice(len(kinds), round(clues * homes.size), p=[0.1, 0.3, 0.4, 0.2]):
        arity, holds = kinds[kind]
        named = random.choice(homes.size, arity, replace=False)
        while not holds(*hidden[named]):
            named = random.choice(homes.size, arity, replace=False)
        draft.require(holds, *homes.flat[named])
