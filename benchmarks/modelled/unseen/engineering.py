"""Configuration, design and networks."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product, tuples
from .structures import groups, matchings


def gearbox(draft: Draft, random: Generator, meshes: int, speeds: float = 1.0, tolerance: float = 0.1) -> None:
    """Pick each gear from five in stock, so that every train of three meshes has nearly its wanted ratio."""
    teeth = np.arange(18, 58, 8) + random.integers(8, size=(meshes, 2, 5))
    gears, trains, cases = draft.variables(5, meshes, 2), groups(random, meshes, speeds, 3), tuples(5, 6)
    wanted = random.uniform(0.5, 2, size=len(trains))
    for train, ratio in zip(trains, wanted, strict=True):
        sizes = teeth[train].reshape(6, 5)[np.arange(6), cases]
        ratios = (sizes[:, ::2] / sizes[:, 1::2]).prod(axis=1)
        draft.allow(cases[np.abs(ratios / ratio - 1) <= tolerance], gears[train])


def package_resolution(
    draft: Draft, random: Generator, packages: int, compatible: float = 0.715, releases: int = 8, modules: int = 2
) -> None:
    """Install a release of each package. Each of its modules imports three others, and suits only some releases."""
    installed, cases = draft.variables(releases, packages), tuples(releases, 4)
    works = random.random((packages, packages, releases, releases)) < compatible
    imports = [np.delete(np.arange(packages), package) for package in range(packages)]
    imports = np.array([random.choice(others, (modules, 3), replace=False) for others in imports])
    for package, module in np.ndindex(packages, modules):
        allowed = works[package, imports[package, module], cases[:, :1], cases[:, 1:]].all(axis=1)
        draft.allow(cases[allowed], installed[package], installed[imports[package, module]])


def feed_blending(draft: Draft, random: Generator, silos: int, recipes: float = 1.85, accepted: float = 0.25) -> None:
    """Fill each silo with one of six lots, so that each recipe's mix of four silos is near target in five nutrients."""
    lots, assays, cases = draft.variables(6, silos), random.dirichlet([1] * 5, size=(silos, 6)), tuples(6, 4)
    sources = groups(random, silos, recipes, 4)
    for source in sources:
        errors = np.abs(assays[source, cases].mean(axis=1) - 1 / 5).max(axis=1)
        draft.allow(cases[errors <= np.quantile(errors, accepted)], lots[source])


def network_coding(draft: Draft, random: Generator, nodes: int, receivers: float = 2.3) -> None:
    """Multicast three bits. A node sends a sum of what three earlier nodes send, and a receiver hears three nodes."""
    cases, sent, sources = tuples(8, 4), draft.variables(8, nodes), nodes // 3
    # A value is a set of the three bits, so a sum is an exclusive or.
    sums = np.bitwise_xor.reduce(cases[:, None] * tuples(2, 4), axis=2)
    relayed = cases[(sums[:, ::2] == cases[:, 3:]).any(axis=1) & cases.all(axis=1)]
    decodable = cases[(sums[:, 2::2] != 0).all(axis=1) & (cases[:, 3] == 0), :3]
    parents = {node: random.choice(node, 3, replace=False) for node in range(sources, nodes)}
    for node, inputs in parents.items():
        draft.allow(relayed, sent[inputs], sent[node])
    heard = groups(random, nodes, receivers, 3)
    for inputs in heard:
        draft.allow(decodable, sent[inputs])


def gossip(draft: Draft, random: Generator, pairs: int, rounds: int = 7, rumours: int = 8) -> None:
    """Spread some rumours to all of a cubic network in a few rounds, in each of which every node calls one other."""
    neighbours, nodes = matchings(random, pairs, 3), 2 * pairs
    ports, knows = draft.variables(3, rounds, nodes), draft.variables(2, rounds + 1, rumours, nodes)
    draft.fix(knows[0], np.eye(rumours, nodes))
    draft.fix(knows[-1], 1)
    cases = product(range(3), *[range(2)] * 4)
    learns = np.column_stack([cases, cases[:, 1] | cases[np.arange(len(cases)), 2 + cases[:, 0]]])
    for turn, node in np.ndindex(ports.shape):
        for port in np.flatnonzero(neighbours[node] > node):
            ends = ports[turn, [node, neighbours[node, port]]]
            draft.require(lambda chosen, port=port: (chosen == port).sum(axis=1) != 1, ends)
        for before, after in zip(knows[turn], knows[turn + 1], strict=True):
            draft.allow(learns, ports[turn, node], before[node], before[neighbours[node]], after[node])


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
