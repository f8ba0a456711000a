"""Plans that stow, store and move goods."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from ..covering import distances
from ..draft import Draft, adjacent_cells, tuples
from ..planting import exclude_overlaps, shortlist
from ..totals import bound_total


def container_stowage(draft: Draft, random: Generator, stacks: int, tiers: int = 4, ports: int = 3) -> None:
    """Stack the booked containers with none on a lighter one or on one that leaves earlier. Planted."""
    piles = tuples(3 * ports, tiers)
    piles = piles[((np.diff(piles // 3) <= 0) & (np.diff(piles % 3) <= 0)).all(axis=1)]
    weights = (piles % 3 + 1).sum(axis=1)
    # Heavy cargo is mostly for the early ports, so the two orders work against each other.
    odds = np.exp(-np.abs(piles // 3 + piles % 3 - 2).sum(axis=1))
    loads, hidden = draft.variables(len(piles), stacks), random.choice(len(piles), stacks, p=odds / odds.sum())
    for load, pile in zip(loads, hidden, strict=True):
        # The deck bears little more than the hidden pile, and the trim asks for little less.
        draft.restrict(load, np.flatnonzero(np.abs(weights - weights[pile]) <= 1))
    for kind in range(3 * ports):
        held = (piles == kind).sum(axis=1)
        bound_total(draft, loads, [held] * stacks, held[hidden].sum(), held[hidden].sum())


def berth_allocation(draft: Draft, random: Generator, ships: int, quay: int = 12, patience: int = 2) -> None:
    """Moor each ship at a stretch of quay that is deep enough, within a few tides of its arrival. Planted."""
    free, claims = np.zeros(quay, int), []
    for length, stay in random.integers([2, 2], [6, 5], size=(ships, 2)):
        openings = np.lib.stride_tricks.sliding_window_view(free, length).max(axis=1)
        hidden = random.choice(np.flatnonzero(openings == openings.min()))
        free[hidden : hidden + length] = openings[hidden] + stay
        arrival = max(0, openings[hidden] - random.integers(patience + 1))
        # The water gets shallower along the quay.
        last = random.integers(hidden, len(openings))
        claims.append(
            [
                {(bollard + along, start + tide) for along in range(length) for tide in range(stay)}
                for bollard in range(last + 1)
                for start in range(arrival, arrival + patience + 1)
            ]
        )
    exclude_overlaps(draft, np.array([draft.variables(len(options)) for options in claims]), claims)


def tank_allocation(draft: Draft, random: Generator, tanks: int, suitable: int = 3, fill: float = 0.9) -> None:
    """Load a tanker's chemicals into tanks with the right coating, with no two that react side by side. Planted."""
    cargoes, volumes = tanks // 3, random.integers(3, 10, size=tanks)
    contents, hidden = draft.variables(cargoes, tanks), random.permutation(tanks) % cargoes
    shortlist(draft, random, contents, hidden, suitable)
    walls = adjacent_cells(tanks, 3)
    walls = walls[(walls[:, 0] < walls[:, 1]) & (walls[:, 1] < tanks)]
    inert = np.triu(random.random((cargoes, cargoes)) < 0.5) | np.eye(cargoes, dtype=bool)
    inert[*hidden[walls].T] = True
    inert |= inert.T
    for wall in walls:
        draft.require(lambda one, other: inert[one, other], *contents[wall])
    for cargo in range(cargoes):
        coated = [tank for tank in range(tanks) if cargo in draft.domains[contents[tank]]]
        room = np.outer(volumes[coated], np.arange(cargoes) == cargo)
        bound_total(draft, contents[coated], room, int(fill * volumes[hidden == cargo].sum()), room.sum())


def lot_sizing(draft: Draft, random: Generator, weeks: int, items: int = 6, hours: int = 7, shelves: int = 7) -> None:
    """Make items in lots that meet weekly orders, given a line that needs setting up and a small store. Planted."""
    runs, holdings = tuples(4, items), tuples(4, items)
    effort = (runs + (runs > 0) * random.integers(1, 3, size=items)).sum(axis=1)
    busy, runs = runs[effort == hours], runs[effort <= hours]
    holdings = holdings[holdings.sum(axis=1) <= shelves]
    lots, stocks = draft.variables(4, weeks, items), draft.variables(4, weeks + 1, items)
    hidden = random.choice(holdings)
    draft.fix(stocks[0], hidden)
    for week, (before, after) in enumerate(pairwise(stocks)):
        available = hidden + random.choice(busy)
        possible = holdings[(holdings <= available).all(axis=1)]
        hidden = possible[np.argmin(((available - possible) ** 2).sum(axis=1) + 4 * random.random(len(possible)))]
        draft.allow(runs, lots[week])
        draft.allow(holdings, after)
        for item, order in enumerate(available - hidden):
            draft.require(
                lambda had, made, left, sold=order: had + made - sold == left,
                before[item],
                lots[week, item],
                after[item],
            )


def warehouse_robots(draft: Draft, random: Generator, robots: int, side: int = 7, steps: int = 7) -> None:
    """Drive robots between shelves to their goals by a deadline, with no two meeting or swapping. Planted."""
    aisles = np.flatnonzero((tuples(side, 2) % 2 == 0).any(axis=1))
    apart = distances(side, side)[np.ix_(aisles, aisles)]
    moves = np.argwhere(apart <= 1)
    starts, targets = (random.choice(len(aisles), robots, replace=False) for _ in range(2))
    ends = starts.copy()
    for robot in np.tile(range(robots), steps):
        vacant = np.setdiff1d(np.flatnonzero(apart[ends[robot]] <= 1), np.delete(ends, robot))
        ends[robot] = vacant[np.argmin(apart[vacant, targets[robot]] + 1.5 * random.random(len(vacant)))]
    choices, previous = draft.variables(1, steps, robots), []
    for step, own in enumerate(choices):
        timely = (apart[starts][:, moves[:, 0]] <= step) & (apart[ends][:, moves[:, 1]] < steps - step)
        options = [moves[row] for row in timely]
        for choice, possible in zip(own, options, strict=True):
            draft.restrict(choice, range(len(possible)))
        for robot, earlier in enumerate(previous):
            draft.allow(np.argwhere(earlier[:, 1:] == options[robot][:, 0]), choices[step - 1 : step + 1, robot])
        exclude_overlaps(draft, own, [[{move[1], frozenset(move)} for move in each.tolist()] for each in options])
        previous = options
