"""Production lines, cutting, packing and blending."""

from itertools import combinations, pairwise

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, tuples
from .parts.encodings import bound_total, claim_once
from .parts.planting import observe, shortlist
from .parts.sampling import groups


def assembly_line(draft: Draft, random: Generator, stations: int, cycle: int = 20, reach: int = 3) -> None:
    """Share tasks among a line's stations, none before its predecessors, within the cycle time. Planted."""
    hidden = np.repeat(range(stations), 3)
    times = 2 + random.multinomial(cycle - 7, random.dirichlet([2] * 3, stations)).ravel()
    places = draft.variables(stations, len(hidden))
    earliest = np.clip(hidden - random.integers(reach + 1, size=len(hidden)), 0, stations - reach - 1)
    for task, place in enumerate(places):
        draft.restrict(place, earliest[task] + np.arange(reach + 1))
    for task in range(1, len(places)):
        draft.require(np.less_equal, places[random.integers(max(0, task - 8), task)], places[task])
    for station in range(stations):
        near = (earliest <= station) & (station <= earliest + reach)
        bound_total(draft, places[near], np.outer(times[near], np.arange(stations) == station), 0, cycle)


def bin_triplets(draft: Draft, random: Generator, bins: int, capacity: int = 1000) -> None:
    """Fill every bin exactly with one large item and two small ones, as in Falkenauer's instances. Planted."""
    large = random.integers(capacity * 38 // 100, capacity * 49 // 100, bins)
    small = random.integers(capacity // 4, (capacity - large) // 2)
    small = np.append(small, capacity - large - small)
    pairs = np.array(list(combinations(range(2 * bins), 2)))
    fillings = [[set(pair) for pair in pairs[small[pairs].sum(axis=1) == capacity - item].tolist()] for item in large]
    choices = np.concatenate([draft.variables(len(options), 1) for options in fillings])
    claim_once(draft, choices, fillings)


def car_sequencing(draft: Draft, random: Generator, cars: int, demand: float = 0.85) -> None:
    """Order cars on a line, where the station for each option can serve only so many in a stretch. Planted."""
    stations = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]
    hidden = np.zeros((cars, len(stations)), int)
    for car, option in np.ndindex(hidden.shape):
        most, stretch = stations[option]
        hidden[car, option] = hidden[max(0, car - stretch + 1) : car, option].sum() < most and random.random() < demand
    kinds, orders = np.unique(hidden, axis=0, return_counts=True)
    line, fitted = draft.variables(len(kinds), cars), draft.variables(2, *hidden.shape)
    for car, options in zip(line, fitted, strict=True):
        draft.allow(np.column_stack([range(len(kinds)), kinds]), car, options)
    for needs, total, (most, stretch) in zip(fitted.T, hidden.sum(axis=0), stations, strict=True):
        for first in range(cars - stretch + 1):
            draft.require(lambda values, most=most: values.sum(axis=1) <= most, needs[first : first + stretch])
        # Implied, but without it an overloaded station shows only at the end of the line.
        draft.count_matches(needs, np.ones(cars), total, 5)
    for kind, ordered in enumerate(orders):
        draft.count_matches(line, np.full(cars, kind), ordered, 1)


def feed_blending(draft: Draft, random: Generator, silos: int, recipes: float = 1.85, accepted: float = 0.25) -> None:
    """Fill each silo with one of six lots, so that each recipe's mix of four silos is near target in five nutrients."""
    lots, assays, cases = draft.variables(6, silos), random.dirichlet([1] * 5, size=(silos, 6)), tuples(6, 4)
    sources = groups(random, silos, recipes, 4)
    for source in sources:
        errors = np.abs(assays[source, cases].mean(axis=1) - 1 / 5).max(axis=1)
        draft.allow(cases[errors <= np.quantile(errors, accepted)], lots[source])


def laminate_blending(draft: Draft, random: Generator, plies: int, panels: float = 0.8, thickness: int = 6) -> None:
    """Orient the plies of a composite skin, so that each panel, made of some of them, has its stiffness. Planted."""
    angles, hidden = draft.variables(4, plies), random.integers(4, size=plies)
    # The lamination parameters of fibres at 0, 45, 90 and 135 degrees. Outer plies count for more in bending.
    parameters, leverage = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]), np.diff(np.linspace(0, 1, thickness + 1) ** 3)
    for _ in range(round(panels * plies)):
        stack = np.sort(random.choice(plies, thickness, replace=False))
        observe(draft, lambda values: leverage @ parameters[values], angles[stack], hidden[stack], error=0.2)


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


def plating_hoist(
    draft: Draft, random: Generator, baths: int, leeway: int = 16, speed: int = 6, tries: int = 200
) -> None:
    """Time one hoist's lifts from bath to bath in a repeating cycle, with each soak in its window. Planted."""
    # A lift carries a rack to the next bath in one step, and the hoist then runs empty to its next lift.
    gaps = 1 + -(-np.abs(np.arange(1, baths + 1)[:, None] - np.arange(baths)) // speed)
    orders = np.insert(1 + np.argsort(random.random((tries, baths - 1))), 0, 0, axis=1)
    runs, hidden = gaps[orders, np.roll(orders, -1, axis=1)], np.zeros(baths, int)
    shortest_run = runs.sum(axis=1).argmin()
    order, waits = orders[shortest_run], runs[shortest_run]
    hidden[order], cycle = np.cumsum(waits) - waits, waits.sum()
    lifts = draft.variables(cycle, baths)
    draft.fix(lifts[0], 0)
    for one, other in combinations(range(baths), 2):
        least, most = gaps[one, other], cycle - gaps[other, one]
        if other == one + 1:
            shortest = (hidden[other] - hidden[one]) % cycle - random.integers(leeway + 1)
            least, most = max(least, shortest), min(most, shortest + leeway)
        draft.require(
            lambda first, second, apart=range(least, most + 1): np.isin((second - first) % cycle, apart),
            *lifts[[one, other]],
        )


def sheet_cutting(draft: Draft, random: Generator, pieces: int, side: int = 14) -> None:
    """Cut rectangles of given sizes from a square sheet, with the grain and with no waste. Planted."""
    sizes = [np.array([side, side])]
    while len(sizes) < pieces:
        sizes.sort(key=np.prod)
        whole = sizes.pop()
        part, axis = whole.copy(), np.argmax(whole)
        part[axis] = random.integers(1 + (whole[axis] > 3), whole[axis] - (whole[axis] > 3))
        whole[axis] -= part[axis]
        sizes += [whole, part]
    cells, places, covered = np.arange(side * side).reshape(side, side), [], []
    for size in sizes:
        windows = np.lib.stride_tricks.sliding_window_view(cells, size).reshape(-1, size.prod())
        places.append(draft.variables(len(windows), 1)[0])
        covered.append([set(window) for window in windows.tolist()])
    claim_once(draft, np.array(places), covered)


def tool_magazines(draft: Draft, random: Generator, machines: int, tools: int = 12, slots: int = 6) -> None:
    """Load each machine's magazine, and send each job to a machine that has its three tools and the time. Planted."""
    kits = np.array([random.choice(tools, slots, replace=False) for _ in range(machines)])
    hidden = np.repeat(range(machines), 4)
    loaded, routes = draft.variables(2, machines, tools), draft.variables(machines, len(hidden))
    shortlist(draft, random, routes, hidden, 3)
    for route, kit in zip(routes, kits[hidden], strict=True):
        needs = random.choice(kit, 3, replace=False)
        for machine in draft.domains[route]:
            draft.require(
                lambda chosen, held, own=machine: (chosen != own) | held.all(axis=1), route, loaded[machine, needs]
            )
    for machine, magazine in enumerate(loaded):
        draft.require(lambda held: held.sum(axis=1) == slots, magazine)
        suited = [route for route in routes if machine in draft.domains[route]]
        bound_total(draft, suited, [np.arange(machines) == machine] * len(suited), 0, 5)


def weaving_draft(draft: Draft, random: Generator, threads: int, shafts: int = 12, legible: int = 8) -> None:
    """Find each warp's shaft and each weft's treadle on a known loom, from the crossings left in a rag. Planted."""
    tie_up = random.permutation(shafts * shafts).reshape(shafts, shafts) % 2
    choices, hidden = draft.variables(shafts, 2, threads), random.integers(shafts, size=(2, threads))
    for warp, weft in sorted({pair for _ in range(legible) for pair in enumerate(random.permutation(threads))}):
        crossing = [0, 1], [warp, weft]
        observe(draft, lambda values: tie_up[values[:, 0], values[:, 1]], choices[crossing], hidden[crossing])
