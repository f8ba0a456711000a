"""Power grids, pipes, radio and sites."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, adjacent_cells, distances, product, tuples
from .parts.encodings import bound_total
from .parts.planting import observe, shortlist
from .parts.sampling import matchings, nearest


def ambulance_posts(draft: Draft, random: Generator, posts: int, reach: int = 6) -> None:
    """Station a fleet so that each district has a vehicle close by, and enough for its calls in reach. Planted."""
    vehicles, cases = draft.variables(3, posts), tuples(3, reach)
    around, hidden = nearest(random, posts, reach), np.full(posts, 2)
    calls = random.integers(2, 5, size=posts)

    def covered(counts, needed):
        return counts[:, :3].any(axis=1) & (counts.sum(axis=1) >= needed)

    # The fleet is what remains when no single vehicle can be spared.
    for post in random.permutation(2 * posts) % posts:
        hidden[post] -= 1
        hidden[post] += not covered(hidden[around], calls).all()
    for near, needed in zip(around, calls, strict=True):
        draft.allow(cases[covered(cases, needed)], vehicles[near])
    bound_total(draft, vehicles, [np.arange(3)] * posts, 0, hidden.sum())


def antenna_bearings(draft: Draft, random: Generator, masts: int, spots: float = 5.5, margin: float = 0.85) -> None:
    """Turn each antenna one of six ways, so that at every surveyed spot one of three signals stands out. Planted."""
    bearings, hidden, cases = draft.variables(6, masts), random.integers(6, size=masts), tuples(6, 3)
    missing = round(spots * masts)
    while missing:
        heard = random.choice(masts, 3, replace=False)
        # The gain in decibels falls as a beam turns away from the spot.
        powers = 10 ** (0.5 * np.cos((cases - random.uniform(0, 6, 3)) * np.pi / 3))
        served = powers.max(axis=1) > margin * (powers.sum(axis=1) - powers.max(axis=1))
        if served[(cases == hidden[heard]).all(axis=1)].all():
            draft.allow(cases[served], bearings[heard])
            missing -= 1


def feeder_switching(draft: Draft, random: Generator, side: int, rating: int = 9, served: int = 7) -> None:
    """Open switches in a town's grid, so that each load is fed one way and no cable is overloaded. Planted."""
    arcs, demands = adjacent_cells(side, side), random.integers(1, 4, size=side**2)
    cables = arcs[arcs[:, 0] < arcs[:, 1]]
    substations = random.choice(side**2, side**2 // served, replace=False)
    paths, carried = {bus: [] for bus in substations}, np.zeros((side**2, side**2), int)
    while len(paths) < side**2:
        live = np.isin(arcs, list(paths))
        frontier = random.permutation(arcs[live[:, 0] & ~live[:, 1]])
        # The first cable of a path carries the most, and the least loaded feeder grows.
        source, bus = min(frontier.tolist(), key=lambda arc: carried[paths[arc[0]][0]] if paths[arc[0]] else 0)
        paths[bus] = [*paths[source], (source, bus)]
        carried[*np.transpose(paths[bus])] += demands[bus]
    ratings = np.maximum((carried + carried.T)[*cables.T], random.integers(rating - 3, rating + 1, size=len(cables)))
    # A cable's value is its rating plus the flow towards its second end, which is nil if the switch is open.
    flows = np.array([draft.variables(2 * most + 1) for most in ratings])
    for bus in np.setdiff1d(range(side**2), substations):
        own, ends = np.nonzero(cables == bus)
        outflows = []
        for supply in range(len(own)):
            passed = product(*(range(most + 1) for most in np.delete(ratings[own], supply)))
            drawn = passed.sum(axis=1) + demands[bus]
            outflows.append(np.insert(passed, supply, -drawn, axis=1)[drawn <= ratings[own[supply]]])
        draft.allow(ratings[own] + np.concatenate(outflows) * (1 - 2 * ends), flows[own])
    for cable in np.flatnonzero(np.isin(cables, substations).any(axis=1)):
        signs = np.isin(cables[cable], substations) * [1, -1]
        values = np.array(draft.domains[flows[cable]])
        outflows = np.outer(values - ratings[cable], signs)
        draft.allow(values[(outflows >= 0).all(axis=1), None], flows[cable])


def leak_sensors(draft: Draft, random: Generator, pairs: int, share: float = 0.42) -> None:
    """Put so many sensors on a cubic network, so that each junction has its own non-empty set of them within a pipe."""
    sensors, ranges = draft.variables(2, 2 * pairs), []
    # No placement tells apart two junctions with the same range, so such a network is drawn again.
    while len(set(ranges)) < 2 * pairs:
        neighbours = matchings(random, pairs, 3)
        ranges = [frozenset([junction, *around]) for junction, around in enumerate(neighbours)]
    # Junctions with disjoint ranges differ as soon as each is heard.
    differences = [first ^ second for first, second in combinations(ranges, 2) if first & second]
    for watched in ranges + differences:
        draft.allow(tuples(2, len(watched))[1:], sensors[sorted(watched)])
    draft.count_matches(sensors, np.ones(2 * pairs), round(share * 2 * pairs), block=5)


def load_flow(draft: Draft, random: Generator, half_order: int, angles: int = 9, tolerance: float = 0.3) -> None:
    """Find the phase angles in a cubic power grid from the power, a sum of sines, metered at each bus. Planted."""
    hidden, phases = random.integers(angles, size=2 * half_order), draft.variables(angles, 2 * half_order)
    susceptances = random.uniform(0.5, 1, size=(len(phases), len(phases)))
    susceptances += susceptances.T
    draft.fix(phases[0], hidden[0])
    for bus, around in enumerate(matchings(random, half_order, 3, "F")):

        def balances(own, others, lines=susceptances[bus, around], true=hidden[bus] - hidden[around]):
            errors = np.sin(2 * np.pi / angles * (own[:, None] - others)) - np.sin(2 * np.pi / angles * true)
            return np.abs(errors @ lines) <= tolerance

        draft.require(balances, phases[bus], phases[around])


def phase_identification(draft: Draft, random: Generator, houses: int, meters: float = 0.35, reach: int = 7) -> None:
    """Tell which of three phases feeds each house, from noisy loads per phase for sets of nearby houses. Planted."""
    phases, hidden = draft.variables(3, houses), random.integers(3, size=houses)
    for district in nearest(random, houses, 2 * reach)[: round(meters * houses)]:
        metered, demands = random.choice(district, reach, replace=False), random.integers(1, 6, size=reach)

        def loads(values, demands=demands):
            return (values[:, None] == np.arange(3)[:, None]) @ demands

        observe(draft, loads, phases[metered], hidden[metered], error=2)


def relay_coordination(draft: Draft, random: Generator, pairs: int, dials: int = 5, latest: float = 0.8) -> None:
    """Set a meshed grid's overcurrent relays, so that each backup trips a little after the relay it guards. Planted."""
    # The standard, very and extremely inverse curves of IEC 60255.
    factors, powers = np.array([[0.14, 13.5, 80], [0.02, 1, 2]])
    curves, pickups, steps = product(range(3), [1, 1.5], np.linspace(0.1, 0.5, dials)).T
    curves = curves.astype(int)

    def trip_times(current):
        return steps * factors[curves] / ((current / pickups) ** powers[curves] - 1)

    neighbours = matchings(random, pairs, 3)
    settings, faults = draft.variables(len(curves), *neighbours.shape), random.uniform(8, 14, neighbours.shape)
    hidden = np.flatnonzero((curves == 1) & (pickups == 1.5))[dials // 2]
    for bus, line in np.ndindex(neighbours.shape):
        share = random.uniform(0.4, 0.6)
        for feeder, fed in zip(np.delete(range(3), line), [share, 1 - share], strict=True):
            margins = trip_times(fed * faults[bus, line]) - trip_times(faults[bus, line])[:, None]
            graded = (margins >= min(0.3, margins[hidden, hidden])) & (margins <= max(latest, margins[hidden, hidden]))
            draft.allow(np.argwhere(graded), settings[bus, line], settings[neighbours[bus, feeder], feeder])


def site_grading(draft: Draft, random: Generator, side: int, dig: int = 1, slope: int = 2, haul: int = 1) -> None:
    """Grade a site to gentle slopes that run to its drains, with cut and fill balanced in each strip. Planted."""
    apart = distances(side, side)
    drains = random.choice(side**2, side**2 // 12, replace=False)
    hidden = (apart[drains] + random.integers(dig, dig + 2, size=(len(drains), 1))).min(axis=0)
    ground = hidden + random.integers(-1, 2, size=side**2)
    levels = draft.variables(1, side**2)
    for level, height in zip(levels, ground, strict=True):
        draft.restrict(level, range(max(0, height - dig), height + dig + 1))
    for cell, level in enumerate(levels):

        def is_graded(own, around, drained=cell in drains):
            falls = own[:, None] - around
            return (np.abs(falls) <= slope).all(axis=1) & (drained | (falls > 0).any(axis=1))

        draft.require(is_graded, level, levels[apart[cell] == 1])
    for strip, earth in zip(levels.reshape(side, side), hidden.reshape(side, side).sum(axis=1), strict=True):
        bound_total(draft, strip, [np.arange(ground.max() + dig + 1)] * side, earth - haul, earth + haul)


def wind_farm(draft: Draft, random: Generator, sites: int, wakes: int = 5, share: float = 1.0) -> None:
    """Build small or large turbines on some sites, for a total power, with none in too much of a wake. Planted."""
    near = nearest(random, sites, wakes + 1)
    # Nearer sites cast deeper wakes, and the wind blows more often from some of them.
    depths = random.uniform(0.5, 1.5, (sites, wakes)) / np.sqrt(np.arange(1, wakes + 1))

    def bearable(built, depth):
        return (built[:, 0] == 0) | ((built[:, 1:] * depth).sum(axis=1) <= 2)

    hidden = np.zeros(sites, int)
    for site in np.repeat(random.permutation(sites), 2):
        hidden[site] += 1
        hidden[site] -= not bearable(hidden[near], depths).all()
    turbines = draft.variables(3, sites)
    for around, depth in zip(near, depths, strict=True):
        draft.require(lambda built, own=depth: bearable(built, own), turbines[around])
    power = np.outer(random.integers(2, 5, size=sites), range(3))
    bound_total(draft, turbines, power, int(share * power[range(sites), hidden].sum()), power.sum())


def wireless_microphones(
    draft: Draft, random: Generator, microphones: int, channels: int = 24, tunable: int = 6
) -> None:
    """Tune microphones so that near ones keep a gap, and no two mix to a third's frequency. Planted."""
    tunings, hidden = draft.variables(channels, microphones), random.integers(channels, size=microphones)
    shortlist(draft, random, tunings, hidden, tunable)
    near = nearest(random, microphones, 9)
    for pair in sorted({(min(row[0], other), max(row[0], other)) for row in near for other in row[1:]}):
        if gap := min(3, np.ptp(hidden[list(pair)])):
            draft.require(lambda one, other, gap=gap: np.abs(one - other) >= gap, *tunings[list(pair)])

    def clean(values):
        # Twice one frequency less another is the strongest product of mixing.
        return (np.abs(3 * values - values.sum(axis=1, keepdims=True)) > 1).all(axis=1)

    for trio in np.unique(np.sort(near[:, :3]), axis=0):
        if clean(hidden[None, trio])[0]:
            draft.require(clean, tunings[trio])
