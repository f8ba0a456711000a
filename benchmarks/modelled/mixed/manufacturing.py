"""Plans for production lines, machine shops and chips."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft
from ..planting import shortlist
from ..totals import bound_total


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


def gate_sizing(draft: Draft, random: Generator, width: int, depth: int = 4, spare: float = 0.0) -> None:
    """Size the gates of a circuit to meet its clock within an area. A large gate slows its drivers. Planted."""

    def delay(own, driven):
        return -(-(2 + (2**driven).sum(axis=-1)) // 2 ** (own + 1))

    sizes, hidden = draft.variables(3, depth + 1, width), random.choice(3, (depth + 1, width), p=[0.3, 0.6, 0.1])
    draft.fix(sizes[-1], hidden[-1])
    arrivals, settled = draft.variables(1, width), np.zeros(width, int)
    drivers = np.arange(width)[:, None]
    for level in range(depth):
        ring = random.permutation(width)
        fanouts = np.column_stack([ring, np.roll(ring, 1)])[random.permutation(width)]
        settled = settled[drivers].max(axis=1) + delay(hidden[level], hidden[level + 1, fanouts])
        delays, outputs = draft.variables(6, width), draft.variables(settled.max() + 3, width)
        for gate in range(width):
            draft.require(
                lambda own, driven, taken: delay(own, driven) == taken,
                sizes[level, gate],
                sizes[level + 1, fanouts[gate]],
                delays[gate],
            )
            if level == depth - 1:
                draft.restrict(outputs[gate], range(settled[gate] + 1))
            draft.require(
                lambda inputs, taken, output: inputs.max(axis=1) + taken == output,
                arrivals[drivers[gate]],
                delays[gate],
                outputs[gate],
            )
        # Each level is a row of cells on the chip.
        bound_total(draft, sizes[level], [2 ** np.arange(3)] * width, 0, int((1 + spare) * (2 ** hidden[level]).sum()))
        arrivals, drivers = outputs, np.argsort(fanouts.ravel(), kind="stable").reshape(width, 2) // 2
