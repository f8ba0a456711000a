"""Which states of a system explain what was measured."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import edge_numbers, nearest, observe, reveal
from ..unseen.structures import groups, matchings


def link_delays(draft: Draft, random: Generator, pairs: int, hops: int = 5, probes: float = 1.1) -> None:
    """Find each link's delay in a network of so many pairs of routers, from the totals along some paths. Planted."""
    neighbours = matchings(random, pairs, 4)
    links, delays = edge_numbers(neighbours), draft.variables(4, 4 * pairs)
    hidden = random.integers(4, size=len(delays))
    for _ in range(round(probes * 2 * pairs)):
        route, path = [random.integers(2 * pairs)], []
        while len(path) < hops and (ports := np.flatnonzero(~np.isin(neighbours[route[-1]], route))).size:
            port = random.choice(ports)
            path.append(links[route[-1], port])
            route.append(neighbours[route[-1], port])
        observe(draft, lambda values: values.sum(axis=1), delays[path], hidden[path])


def mutual_testing(draft: Draft, random: Generator, pairs: int, faulty: float = 0.6) -> None:
    """Find so many faulty processors. Each compares its neighbours' results, and a faulty one may lie. Planted."""
    neighbours, broken = matchings(random, pairs, 3), draft.variables(2, 2 * pairs)
    hidden = random.permutation(2 * pairs) < round(faulty * 2 * pairs)
    cases = tuples(2, 3)
    for judge, around in enumerate(neighbours):
        for pair in map(list, combinations(around, 2)):
            mismatch = random.random() < 0.8 if hidden[judge] else hidden[pair].any()
            draft.allow(cases[(cases[:, 0] == 1) | (cases[:, 1:].any(axis=1) == mismatch)], broken[[judge, *pair]])
    draft.count_matches(broken, np.ones(2 * pairs, int), int(hidden.sum()), 4)


def phase_identification(draft: Draft, random: Generator, houses: int, meters: float = 0.35, reach: int = 7) -> None:
    """Tell which of three phases feeds each house, from noisy loads per phase for sets of nearby houses. Planted."""
    phases, hidden = draft.variables(3, houses), random.integers(3, size=houses)
    for district in nearest(random, houses, 2 * reach)[: round(meters * houses)]:
        metered, demands = random.choice(district, reach, replace=False), random.integers(1, 6, size=reach)

        def loads(values, demands=demands):
            return (values[:, None] == np.arange(3)[:, None]) @ demands

        observe(draft, loads, phases[metered], hidden[metered], error=2)


def outbreak_timing(draft: Draft, random: Generator, pairs: int, days: int = 7, known: float = 0.15) -> None:
    """Date each infection, one or two days after that of the earliest of three contacts, from a few dates. Planted."""
    contacts, onsets = matchings(random, pairs, 3), draft.variables(days + 1, 2 * pairs)
    # The last value means still healthy. The cases of day zero were infected elsewhere.
    hidden, delays = np.full(2 * pairs, days), random.integers(1, 3, size=2 * pairs)
    hidden[random.choice(2 * pairs, max(1, pairs // 12), replace=False)] = 0
    for _ in range(days):
        hidden = np.minimum(hidden, hidden[contacts].min(axis=1) + delays)
    for person in np.flatnonzero(hidden):
        draft.restrict(onsets[person], range(int(random.random() < 0.7), days + 1))
    reveal(draft, random, onsets, hidden, known)

    def explained(own, others):
        first = others.min(axis=1)
        return (own == 0) | (own == np.minimum(first + 1, days)) | (own == np.minimum(first + 2, days))

    for person, around in enumerate(contacts):
        draft.require(explained, onsets[person], onsets[around])


def pooled_testing(draft: Draft, random: Generator, samples: int, pools: float = 0.5, prevalence: float = 0.4) -> None:
    """Find the positive samples from pools of nine, each read as negative, weak, medium or strong. Planted."""
    positive, hidden = draft.variables(2, samples), (random.random(samples) < prevalence).astype(int)
    for pool in groups(random, samples, pools, 9):
        observe(draft, lambda values: np.digitize(values.sum(axis=1), [1, 3, 5]), positive[pool], hidden[pool])
