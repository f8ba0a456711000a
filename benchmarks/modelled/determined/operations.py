"""Schedules and packings with no slack, or nearly none."""

from itertools import combinations, pairwise

import numpy as np
from numpy.random import Generator

from ..covering import claim_once, exact_cover
from ..draft import Draft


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


def job_shop(draft: Draft, random: Generator, jobs: int, machines: int = 4, duration: int = 5) -> None:
    """Time the operations of jobs, each in its order, so that no machine is ever idle before the deadline. Planted."""
    horizon, operations = jobs * duration, []
    for machine in range(machines):
        cuts = np.sort(random.choice(np.arange(2, horizon - 1, 2), jobs - 1, replace=False))
        cuts += random.integers(2, size=jobs - 1)
        operations += [(start, end, machine) for start, end in pairwise([0, *cuts, horizon])]
    begins, ends, machine_of = np.array(sorted(operations)).T
    starts, lengths, routes = draft.variables(horizon, len(begins)), ends - begins, [[] for _ in range(jobs)]
    for operation, begin in enumerate(begins):
        waiting = [route for route in routes if not route or ends[route[-1]] <= begin]
        waiting[random.integers(len(waiting))].append(operation)
    for route in routes:
        for step, operation in enumerate(route):
            draft.restrict(
                starts[operation], range(lengths[route[:step]].sum(), horizon - lengths[route[step:]].sum() + 1)
            )
        for one, other in pairwise(route):
            draft.require(lambda first, second, gap=lengths[one]: first + gap <= second, starts[one], starts[other])
    for machine in range(machines):
        own = np.flatnonzero(machine_of == machine)
        busy = [[set(range(start, start + lengths[one])) for start in draft.domains[starts[one]]] for one in own]
        claim_once(draft, starts[own], busy)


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


def bin_triplets(draft: Draft, random: Generator, bins: int, capacity: int = 1000) -> None:
    """Fill every bin exactly with one large item and two small ones, as in Falkenauer's instances. Planted."""
    large = random.integers(capacity * 38 // 100, capacity * 49 // 100, bins)
    small = random.integers(capacity // 4, (capacity - large) // 2)
    small = np.append(small, capacity - large - small)
    pairs = np.array(list(combinations(range(2 * bins), 2)))
    fillings = [[set(pair) for pair in pairs[small[pairs].sum(axis=1) == capacity - item].tolist()] for item in large]
    choices = np.concatenate([draft.variables(len(options), 1) for options in fillings])
    claim_once(draft, choices, fillings)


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
