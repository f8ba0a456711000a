"""Naive closures: each consistency's definition, in plain Python.

A closure takes a network and a set of value indexes for each variable. It returns the sets that are left, or None on a
wipe-out. The other `closures_*.py` files beside this one add to `CLOSURES`.
"""

import itertools

CLOSURES = {}


def closure(name):
    def register(function):
        CLOSURES[name] = function
        return function

    return register


def valid_tuples(network, domains):
    """For each constraint, its tuples within the domains, as dictionaries from variable to value."""
    return [
        [
            dict(zip(constraint.scope, row, strict=True))
            for row in constraint.relation.tuples.tolist()
            if all(value in domains[variable] for variable, value in zip(constraint.scope, row, strict=True))
        ]
        for constraint in network.constraints
    ]


def projected(network, domains, tables):
    domains = [set(domain) for domain in domains]
    for scope, rows in zip(network.scopes, tables, strict=True):
        for variable in scope:
            domains[variable] &= {row[variable] for row in rows}
    return domains if all(domains) else None


@closure("nothing")
def nothing(network, domains):
    return domains


@closure("gac")
def gac(network, domains):
    while domains is not None:
        before, domains = domains, projected(network, domains, valid_tuples(network, domains))
        if domains == before:
            break
    return domains


def pairwise_tables(network, domains):
    tables = valid_tuples(network, domains)
    changed = True
    while changed:
        changed = False
        for one, other in itertools.permutations(range(len(tables)), 2):
            shared = sorted(set(network.scopes[one]) & set(network.scopes[other]))
            present = {tuple(row[variable] for variable in shared) for row in tables[other]}
            kept = [row for row in tables[one] if tuple(row[variable] for variable in shared) in present]
            changed |= len(kept) < len(tables[one])
            tables[one] = kept
    return tables


@closure("fpwc")
def full_pairwise(network, domains):
    return projected(network, domains, pairwise_tables(network, domains))


def solutions_within(network, domains):
    allowed = [set(map(tuple, constraint.relation.tuples.tolist())) for constraint in network.constraints]
    partial = [()]
    for variable, domain in enumerate(domains):
        due = [(scope, rows) for scope, rows in zip(network.scopes, allowed, strict=True) if max(scope) == variable]
        extended = ((*values, value) for values in partial for value in sorted(domain))
        partial = [each for each in extended if all(tuple(each[v] for v in scope) in rows for scope, rows in due)]
    return partial


@closure("minimal")
def minimal(network, domains):
    solutions = solutions_within(network, domains)
    return [set(column) for column in zip(*solutions, strict=True)] if solutions else None
