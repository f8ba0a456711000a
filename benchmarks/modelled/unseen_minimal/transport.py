"""Plans for runways, depots, streets and railways."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import all_different, limit, nearest, shortlist
from ..totals import bound_total


def runway_landings(draft: Draft, random: Generator, aircraft: int, window: int = 16, airlines: int = 4) -> None:
    """Land aircraft on one runway, each clear of the wakes before it, with limited delay for each airline. Planted."""
    # The gap that a light, a medium or a heavy leader needs before each kind of follower.
    wakes, kinds = np.array([[2, 2, 2], [4, 2, 2], [5, 4, 3]]), random.integers(3, size=aircraft)
    gaps = wakes[np.ix_(kinds, kinds)]
    delays, hidden = draft.variables(window, aircraft), random.integers(window // 2, size=aircraft)
    due = np.cumsum([0, *gaps.diagonal(1)]) - hidden
    for one, other in combinations(range(aircraft), 2):
        if abs(due[one] - due[other]) < window + wakes.max() - 1:
            lead = due[other] - due[one] + np.arange(window) - np.arange(window)[:, None]
            draft.allow(np.argwhere((lead >= gaps[one, other]) | (-lead >= gaps[other, one])), delays[[one, other]])
    for fleet in np.array_split(random.permutation(aircraft), airlines):
        bound_total(draft, delays[np.sort(fleet)], [np.arange(window)] * len(fleet), 0, hidden[fleet].sum())


def tram_depot(draft: Draft, random: Generator, tracks: int, deep: int = 4, reachable: int = 4) -> None:
    """Park trams overnight on through tracks of limited length, none behind one that leaves later. Planted."""
    trams = tracks * deep
    places, hidden = draft.variables(tracks, trams), random.permutation(trams) % tracks
    departures, lengths = random.random(trams), random.integers(2, 5, size=trams)
    shortlist(draft, random, places, hidden, reachable)
    for track in range(tracks):
        departures[hidden == track] = np.sort(departures[hidden == track])
        near = [tram for tram in range(trams) if track in draft.domains[places[tram]]]
        taken = np.outer(lengths[near], np.arange(tracks) == track)
        bound_total(draft, places[near], taken, 0, lengths[hidden == track].sum() + 1)
    for early, late in combinations(range(trams), 2):
        if departures[early] > departures[late]:
            all_different(draft, places[[early, late]])


def one_way_streets(draft: Draft, random: Generator, avenues: int, streets: int = 5, wide: float = 0.5) -> None:
    """Make a grid's streets one-way, each with a way back round a block. One stretch of each road may be spared."""
    # Traffic runs towards the higher junction, both ways, or towards the lower. Alternate blocks can always circulate.
    across, down = draft.variables(3, streets, avenues - 1), draft.variables(3, streets - 1, avenues)
    rings = np.stack([across[:-1], down[:, 1:], across[1:], down[:, :-1]], axis=-1).reshape(-1, 4)
    for street in np.unique(rings):
        if random.random() > wide:
            draft.restrict(street, [0, 2])
    for street in np.unique(rings):
        beside = rings[(rings == street).any(axis=1)]
        scope = np.unique(beside)
        columns = np.searchsorted(scope, beside)

        def returns(ways, own=street == scope, sides=columns):
            turning = (ways[:, sides] - 1) * [1, 1, -1, -1]
            circulates = (turning >= 0).all(axis=2) | (turning <= 0).all(axis=2)
            return circulates.any(axis=1) | (ways[:, own] == 1).all(axis=1)

        draft.require(returns, scope)
    for road in [*across, *down.T]:
        bound_total(draft, road, [np.array([0, 1, 0])] * len(road), 0, 1)


def line_frequencies(draft: Draft, random: Generator, lines: int, levels: int = 5, sharing: int = 4) -> None:
    """Set how often each bus line runs, so that every corridor has its seats and no jam, within a fleet. Planted."""
    extra, hidden = draft.variables(levels, lines), random.integers(levels, size=lines)
    seats, round_trips = random.integers(2, 6, size=lines), random.integers(1, 4, size=lines)
    for near in nearest(random, lines, 2 * sharing):
        corridor = np.append(near[0], random.choice(near[1:], sharing - 1, replace=False))
        rows = tuples(levels, sharing)
        seated = rows @ seats[corridor] >= hidden[corridor] @ seats[corridor] - 2
        draft.allow(rows[seated & (rows.sum(axis=1) <= hidden[corridor].sum() + 1)], extra[corridor])
    bound_total(draft, extra, np.outer(round_trips, range(levels)), 0, hidden @ round_trips)


def skip_stop_service(draft: Draft, random: Generator, trains: int, stations: int = 9, calls: int = 5) -> None:
    """Choose the stops of a cycle of trains, none catching the one ahead, with frequent direct trips. Planted."""
    patterns = tuples(2, stations)
    patterns = random.permutation(patterns[patterns.sum(axis=1) == calls])[:30]
    chosen, hidden = draft.variables(len(patterns), trains), random.integers(len(patterns), size=trains)
    lost, served = patterns.cumsum(axis=1), patterns[hidden].astype(bool)
    for run in (np.arange(trains)[:, None] + range(3)) % trains:
        limit(draft, lambda two: (lost[two[:, 0]] - lost[two[:, 1]]).max(axis=1), chosen[run[:2]], hidden[run[:2]], 1)
        limit(draft, lambda three: (~patterns[three].any(axis=1)).sum(axis=1), chosen[run], hidden[run], 0)
    for trip in random.permutation(list(combinations(range(stations), 2)))[:stations]:
        direct = patterns[:, trip].all(axis=1).astype(int)
        bound_total(draft, chosen, [direct] * trains, served[:, trip].all(axis=1).sum(), trains)
