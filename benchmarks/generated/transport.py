"""Traffic, fleets and freight."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, adjacent_cells, distances, tuples
from .parts.encodings import bound_total, exact_cover, exclude_overlaps
from .parts.planting import shortlist
from .parts.sampling import groups, random_pairs


def air_traffic(
    draft: Draft, random: Generator, flights: int, levels: int = 2, delays: int = 6, crossings: float = 7.0
) -> None:
    """Give each flight a level and a delay, so that two at one level pass a shared waypoint well apart in time."""
    level, delay = draft.variables(levels, flights), draft.variables(delays, flights)
    for pair in random_pairs(random, flights, crossings):
        lead = random.integers(-2, 3)

        def is_separated(heights, waits, lead=lead):
            return (heights[:, 0] != heights[:, 1]) | (np.abs(lead + waits[:, 0] - waits[:, 1]) >= 3)

        draft.require(is_separated, level[pair], delay[pair])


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


def crew_pairing(draft: Draft, random: Generator, crews: int, legs: int = 5, offers: float = 12) -> None:
    """Choose among legal duties, each a chain of connecting flights, so that every flight has one crew. Planted."""
    stops = random.integers(3, size=(crews, legs + 1))
    duties = {tuple((crew, leg) for leg in range(legs)) for crew in range(crews)}
    for _ in range(round(offers * crews)):
        duty = [(int(random.integers(crews)), 0)]
        for leg in range(1, legs):
            duty.append((int(random.choice(np.flatnonzero(stops[:, leg] == stops[duty[-1][0], leg]))), leg))
        duties.add(tuple(duty))
    duties = sorted(duties)
    exact_cover(draft, [duties[index] for index in random.permutation(len(duties))])


def fleet_assignment(draft: Draft, random: Generator, waves: int, fleets: int = 5, suitable: int = 3) -> None:
    """Fly each leg with a suitable type of aircraft, so that each wave at a hub leaves as it came. Planted."""
    arrivals = np.arange(4 * waves).reshape(waves, 4)
    types, hidden = draft.variables(fleets, 4 * waves), random.permutation(4 * waves) % fleets
    departures = arrivals.copy()
    for fleet in range(fleets):
        own = hidden[arrivals] == fleet
        departures[own] = random.permutation(arrivals[own])
    shortlist(draft, random, types, hidden, suitable)
    for landing, leaving in zip(arrivals, departures, strict=True):
        # A round trip to the same wave balances itself.
        landing, leaving = np.setdiff1d(landing, leaving), np.setdiff1d(leaving, landing)
        if len(landing):
            draft.require(
                lambda came, left: (np.sort(came) == np.sort(left)).all(axis=1), types[landing], types[leaving]
            )


def green_waves(draft: Draft, random: Generator, avenues: int, streets: int = 4, cycle: int = 8) -> None:
    """Offset the traffic lights of a grid, so that the waits along each road stay within a limit. Planted."""
    offsets, hidden = draft.variables(cycle, streets, avenues), random.integers(cycle, size=(streets, avenues))
    draft.fix(offsets[0, 0], hidden[0, 0])
    pairs = tuples(cycle, 2)
    for lights, timing in [*zip(offsets, hidden, strict=True), *zip(offsets.T, hidden.T, strict=True)]:
        waits, planted = draft.variables(cycle, len(lights) - 1), random.integers(3, size=len(lights) - 1)
        for wait, block, travel in zip(waits, pairwise(lights), np.diff(timing) - planted, strict=True):
            draft.allow(np.column_stack([pairs, (pairs[:, 1] - pairs[:, 0] - travel) % cycle]), block, wait)
        bound_total(draft, waits, [np.arange(cycle)] * len(waits), 0, planted.sum() + len(waits) // 2)


def railway_timetable(
    draft: Draft, random: Generator, lines: int, connections: float = 1.4, period: int = 12, stops: int = 4
) -> None:
    """Find a clock-face timetable in which connecting trains use one platform in turn, with a short wait between."""
    times, runs = draft.variables(period, lines, stops, 2), random.integers(period, size=(lines, stops - 1))
    calls = np.array([(arrival, (arrival + dwell) % period) for arrival in range(period) for dwell in (1, 2)])
    for line, stop in np.ndindex(runs.shape):
        legs = [np.column_stack([calls, (calls[:, 1] + runs[line, stop] + slack) % period]) for slack in (0, 1)]
        draft.allow(np.vstack(legs), times[line, stop], times[line, stop + 1, 0])
    cases = calls[tuples(len(calls), 2)].reshape(-1, 4)
    since = (cases - cases[:, :1]) % period
    rows = cases[(since[:, 1] < since[:, 2]) & (since[:, 2] < since[:, 3]) & (since[:, 3] <= period - 3)]
    pairs = groups(random, lines, connections * stops, 2)
    meetings = times[pairs, random.integers(stops, size=pairs.shape)]
    for meeting in meetings:
        draft.allow(rows, meeting)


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
