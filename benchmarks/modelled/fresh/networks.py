"""Settings for computer networks and the services on them."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product, tuples
from ..scopes import compatible_group, fitting_scopes
from ..totals import bound_total


def time_triggered_frames(draft: Draft, random: Generator, flows: int, links: float = 0.9, sharing: int = 4) -> None:
    """Offset frames of different periods, each before its deadline, so that no two ever meet on a link. Planted."""
    periods, lengths = random.choice([8, 12, 16, 24], flows), random.integers(1, 3, size=flows)
    deadlines, cycles = periods * 3 // 4, np.gcd.outer(periods, periods)
    offsets = np.array([draft.variables(deadline) for deadline in deadlines])
    hidden = random.integers(deadlines)
    for latencies in random.integers(6, size=(round(links * flows), flows)):
        leads = (hidden + latencies - (hidden + latencies)[:, None]) % cycles
        clear = leads >= lengths[:, None]
        for one, other in combinations(compatible_group(random, clear & clear.T, sharing), 2):
            rows, cycle = product(range(deadlines[one]), range(deadlines[other])), cycles[one, other]
            lead = (rows + latencies[[one, other]]) @ [-1, 1] % cycle
            draft.allow(rows[(lead >= lengths[one]) & (cycle - lead >= lengths[other])], offsets[[one, other]])


def link_weights(draft: Draft, random: Generator, links: int, levels: int = 4, policies: float = 1.8) -> None:
    """Weigh links so that each chosen route is shorter than its backup, though not by too much. Planted."""
    routers = int(np.sqrt(3 * links)) + 2
    ends = random.permutation(list(combinations(range(routers), 2)))[:links]
    numbers = np.full((routers, routers), -1)
    numbers[ends[:, 0], ends[:, 1]] = numbers[ends[:, 1], ends[:, 0]] = range(links)
    weights, hidden = draft.variables(levels, links), random.integers(levels, size=links)
    # A ring of five links is a route of two hops and a route of three between the same routers.
    tours = random.random((200 * links, routers)).argsort(axis=1)[:, :5]
    rings, sides = numbers[tours, np.roll(tours, 1, axis=1)], np.array([-1, -1, 1, 1, 1])
    rings = rings[(rings >= 0).all(axis=1) & ((hidden[rings] + 1) @ sides != 0)]
    firsts = np.unique(np.hstack([np.sort(rings[:, :2]), np.sort(rings[:, 2:])]), axis=0, return_index=True)[1]
    rows = tuples(levels, 5)
    for ring in rings[np.sort(firsts)[: round(policies * links)]]:
        planted = (hidden[ring] + 1) @ sides
        margins = (rows + 1) @ sides * np.sign(planted)
        draft.allow(rows[(margins > 0) & (margins <= max(6, abs(planted)))], weights[ring])


def quorum_choice(draft: Draft, random: Generator, clients: int, replicas: int = 12, partners: float = 3.5) -> None:
    """Give each client three replicas in reach, one in common with each partner, and overload none. Planted."""
    trios = np.array(list(combinations(range(5), 3)))
    reached = random.random((clients, replicas)).argsort(axis=1)[:, :5]
    members = np.eye(replicas, dtype=int)[reached[:, trios]].sum(axis=2)
    quorums, hidden = draft.variables(len(trios), clients), random.integers(len(trios), size=clients)
    planted = members[range(clients), hidden]
    for one, other in fitting_scopes(random, lambda two: two.all(axis=1).any(axis=1), planted, 2, partners):
        draft.allow(np.argwhere(members[one] @ members[other].T), quorums[[one, other]])
    for replica, load in enumerate(planted.sum(axis=0)):
        near = (reached == replica).any(axis=1)
        bound_total(draft, quorums[near], members[near, :, replica], 0, load + 1)


def rolling_upgrade(draft: Draft, random: Generator, services: int, rounds: int = 4, hazards: float = 2.8) -> None:
    """Upgrade services in a few rounds, unordered within each, so that no unsafe mix of versions can run. Planted."""
    times, hidden = draft.variables(rounds, services), random.integers(rounds, size=services)

    def safe(four):
        # The unsafe mix has the first two services new and the last two old.
        return four[:, :2].max(axis=1) > four[:, 2:].min(axis=1)

    for hazard in fitting_scopes(random, safe, hidden, 4, hazards):
        draft.require(safe, times[hazard])
    for cluster in fitting_scopes(random, lambda three: np.ptp(three, axis=1) > 0, hidden, 3, 0.5):
        draft.require(lambda three: np.ptp(three, axis=1) > 0, times[cluster])
