"""Relational consistencies by join and project."""

import functools
import itertools

from closures import closure, projected, valid_tuples

from portfolio.solvers.core.engine import Engine
from portfolio.solvers.drivers.clusters.tree import cluster_tree


def joined(tables):
    rows, tables = [{}], list(tables)
    while tables and rows:
        table = min(tables, key=lambda each: len(each and each[0].keys() - rows[0].keys()))
        tables.remove(table)
        shared = sorted(set(rows[0]) & set(table[0])) if table else []
        index = {}
        for row in table:
            index.setdefault(tuple(row[variable] for variable in shared), []).append(row)
        rows = [row | other for row in rows for other in index.get(tuple(row[variable] for variable in shared), ())]
    return rows


def join_and_project(network, domains, combinations, centred=False):
    """The domains and tables at the fixpoint, GAC included, or None. `centred` filters only a combination's first."""
    tables = valid_tuples(network, domains)
    while True:
        before = sum(map(len, tables))
        for combination in combinations:
            solutions = joined([tables[number] for number in combination])
            for number in combination[:1] if centred else combination:
                scope = network.scopes[number]
                seen = {tuple(row[variable] for variable in scope) for row in solutions}
                tables[number] = [row for row in tables[number] if tuple(row.values()) in seen]
        domains = projected(network, domains, tables)
        if domains is None:
            return None
        tables = [[row for row in rows if all(row[v] in domains[v] for v in row)] for rows in tables]
        if sum(map(len, tables)) == before:
            return domains, tables


def overlap(network, one, other):
    return bool(set(network.scopes[one]) & set(network.scopes[other]))


def connected_sets(numbers, size, adjacent):
    """Those of `size` members, and the components that have fewer."""
    found = []
    for members in itertools.chain.from_iterable(itertools.combinations(numbers, k) for k in range(2, size + 1)):
        reached = [members[0]]
        for one in reached:
            reached += [other for other in members if other not in reached and adjacent(one, other)]
        closed = len(members) == size or not any(adjacent(a, b) for a in members for b in numbers if b not in members)
        if closed and len(reached) == len(members):
            found.append(reached)
    return found


def rstar_fixpoint(network, domains, size):
    numbers = range(len(network.scopes))
    return join_and_project(network, domains, connected_sets(numbers, size, functools.partial(overlap, network)))


def rnic_fixpoint(network, domains):
    numbers = range(len(network.scopes))
    around = [[one, *(other for other in numbers if other != one and overlap(network, one, other))] for one in numbers]
    return join_and_project(network, domains, around, centred=True)


@closure("rstar3")
def rstar3(network, domains):
    fixpoint = rstar_fixpoint(network, domains, 3)
    return fixpoint and fixpoint[0]


@closure("rnic")
def rnic(network, domains):
    fixpoint = rnic_fixpoint(network, domains)
    return fixpoint and fixpoint[0]


def cluster_fixpoint(network, domains, size=None):
    """Within each cluster, the connected sets of at most `size` tables, or all its tables together."""
    tree = cluster_tree(Engine(network), range(len(network.scopes)))
    if size is None:
        return join_and_project(network, domains, tree.constraints)
    adjacent = functools.partial(overlap, network)
    sets = [each for numbers in tree.constraints for each in connected_sets(numbers, size, adjacent)]
    return join_and_project(network, domains, sets)


@closure("cluster minimality")
def cluster_minimality(network, domains):
    fixpoint = cluster_fixpoint(network, domains)
    return fixpoint and fixpoint[0]
