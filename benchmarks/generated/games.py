"""Games, mechanical puzzles and riddles."""

from itertools import combinations_with_replacement, permutations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, adjacent_cells, product, tuples
from .parts.encodings import all_different, claim_once, permutation
from .parts.planting import observe
from .parts.sampling import edge_numbers, groups, matchings, random_pairs, random_tour


def card_deduction(draft: Draft, random: Generator, hand: int, players: int = 5, questions: float = 1.5) -> None:
    """Tell who holds each card, from equal hands and from who could show one of three cards when asked. Planted."""
    owners, hidden = draft.variables(players, players * hand), random.permutation(players * hand) % players
    for asked in groups(random, len(owners), questions, 3):
        player = random.integers(players)
        observe(draft, lambda values, player=player: (values == player).any(axis=1), owners[asked], hidden[asked])
    for player in range(players):
        draft.count_matches(owners, np.full(len(owners), player), hand, 3)


def cribbage_scores(draft: Draft, random: Generator, hands: int, shows: float = 1.9, ranks: int = 8) -> None:
    """Deal two-card hands so that random pairs of them score a wanted total together, in fifteens, pairs and runs."""
    cases, subsets = tuples(ranks, 4), tuples(2, 4)
    scores, runs = 2 * ((cases + 1) @ subsets.T == 15).sum(axis=1), np.zeros((5, len(cases)), int)
    for subset in subsets[subsets.sum(axis=1) >= 2]:
        gaps = np.diff(np.sort(cases[:, subset == 1]))
        if subset.sum() == 2:
            scores += 2 * (gaps[:, 0] == 0)
        else:
            runs[subset.sum()] += subset.sum() * (gaps == 1).all(axis=1)
    scores += np.where(runs[4] > 0, runs[4], runs[3])
    cards = draft.variables(ranks, hands, 2)
    ordered, shown = (cases[:, ::2] <= cases[:, 1::2]).all(axis=1), random_pairs(random, hands, shows)
    totals = random.choice([0, 2, 4], len(shown))
    for pair, score in zip(shown, totals, strict=True):
        draft.allow(cases[ordered & (scores == score)], cards[pair])


def instant_insanity(draft: Draft, random: Generator, cubes: int) -> None:
    """Stack cubes with coloured faces so that each side of the tower shows every colour once. Planted."""
    # Faces 2k and 2k + 1 are opposite. A turn names the front, back, left and right ones.
    turns = [(front, front ^ 1, left, left ^ 1) for front, left in permutations(range(6), 2) if front != left ^ 1]
    walls = random.permuted(np.tile(np.arange(cubes), (6, 1)), axis=1).T
    choices = draft.variables(len(turns), cubes)
    shown = [[set(enumerate(faces[turn].tolist())) for turn in random.permutation(turns)] for faces in walls]
    claim_once(draft, choices, shown)


def intransitive_dice(draft: Draft, random: Generator, dice: int, cycles: int = 2, pips: int = 6) -> None:
    """Number three-sided dice so that each wins more throws than it loses against the next, round random cycles."""
    designs = np.array(list(combinations_with_replacement(range(pips), 3)))
    cases = designs[tuples(len(designs), 2)]
    rows = cases[np.sign(cases[:, 0, :, None] - cases[:, 1, None]).sum(axis=(1, 2)) > 0].reshape(-1, 6)
    faces, results = draft.variables(pips, dice, 3), []
    while len(results) < cycles * dice:
        order = random.permutation(dice)
        contests = list(zip(order, np.roll(order, 1), strict=True))
        # A contest with both outcomes would be a contradiction at first sight.
        if not any((loser, winner) in results for winner, loser in contests):
            results += contests
    for winner, loser in results:
        draft.allow(rows, faces[winner], faces[loser])


def knights_and_knaves(draft: Draft, random: Generator, islanders: int, remarks: float = 1.05) -> None:
    """Tell knights from liars. A remark compares the numbers of knights in two families of four."""
    knights, cases = draft.variables(2, islanders), tuples(2, 9)
    comparison = np.sign(cases[:, 1:5].sum(axis=1) - cases[:, 5:].sum(axis=1))
    mentions = groups(random, islanders, remarks, 9)
    claims = random.integers(-1, 2, size=len(mentions))
    for mention, claim in zip(mentions, claims, strict=True):
        draft.allow(cases[cases[:, 0] == (comparison == claim)], knights[mention])


def league_results(draft: Draft, random: Generator, pairs: int, rounds: int = 6) -> None:
    """Recover the results of a league's first rounds from its table: three points a win, one a draw. Planted."""
    opponents, points = matchings(random, pairs, rounds), np.array([[3, 0], [1, 1], [0, 3]])
    results, hidden = draft.variables(3, pairs * rounds), random.integers(3, size=pairs * rounds)
    for team, matches in enumerate(edge_numbers(opponents)):
        sides = (team < opponents[team]).astype(int)
        observe(draft, lambda values, sides=sides: points[values, sides].sum(axis=1), results[matches], hidden[matches])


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


def mastermind(draft: Draft, random: Generator, pegs: int, colours: int = 4, guesses_per_peg: float = 0.6) -> None:
    """Find a code from the number of exact matches of each random guess. Planted."""
    secret, code = random.integers(colours, size=pegs), draft.variables(colours, pegs)
    for guess in random.integers(colours, size=(round(guesses_per_peg * pegs), pegs)):
        draft.count_matches(code, guess, (guess == secret).sum(), block=3)


def nash_equilibrium(draft: Draft, random: Generator, side: int, actions: int = 3, regret: float = 0.015) -> None:
    """Find an approximate pure equilibrium of a game on a torus, with random payoffs that depend on four neighbours."""
    players, profiles = draft.variables(actions, side, side), tuples(actions, 5)
    neighbours = [np.roll(players, shift, axis) for shift in (-1, 1) for axis in (0, 1)]
    for scope in np.stack([players, *neighbours], axis=-1).reshape(-1, 5):
        payoffs = random.random((actions, actions**4))
        draft.allow(profiles[(payoffs >= payoffs.max(axis=0) - regret).ravel()], scope)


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
