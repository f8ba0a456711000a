"""Naive singleton and inverse consistencies."""

import functools
from collections import defaultdict

from closures import closure, solutions_within

from portfolio.solvers.lowering.network import Network


def reduced(scopes, tables, domains):
    """GAC that also returns the tuples left, so that a probe need not start from whole tables. None on a wipe-out."""
    tables, domains, before = list(tables), list(domains), None
    while domains != before:
        before = list(domains)
        for number, scope in enumerate(scopes):
            rows = tables[number]
            for position, variable in enumerate(scope):
                rows = [row for row in rows if row[position] in domains[variable]]
            if not rows:
                return None
            tables[number] = rows
            for variable, column in zip(scope, zip(*rows, strict=True), strict=True):
                domains[variable] = set(column)
    return tables, domains


def fixpoint(step, network, domains):
    """`step` narrows the domains on account of one variable."""
    state = reduced(network.scopes, [each.relation.tuples.tolist() for each in network.constraints], domains)
    variable = idle = 0
    while state is not None and idle < len(domains):
        narrowed = step(network, *state, variable)
        idle = idle + 1 if narrowed == state[1] else 0
        state = state if idle else reduced(network.scopes, state[0], narrowed)
        variable = (variable + 1) % len(domains)
    return state and state[1]


def partition_step(network, tables, domains, variable):
    holding = defaultdict(list)
    for number, scope in enumerate(network.scopes):
        for row in tables[number] if variable in scope else ():
            holding[number, row[scope.index(variable)]].append(row)
    unions = [set() for _ in domains]
    for value in domains[variable]:
        start = [holding.get((number, value), rows) for number, rows in enumerate(tables)]
        outcome = reduced(network.scopes, start, [*domains[:variable], {value}, *domains[variable + 1 :]])
        for place, domain in enumerate(outcome[1] if outcome else ()):
            unions[place] |= domain
    return unions


def singleton_step(network, tables, domains, variable):
    return [*domains[:variable], partition_step(network, tables, domains, variable)[variable], *domains[variable + 1 :]]


def inverse_step(network, _, domains, variable):
    members = frozenset({variable}.union(*(scope for scope in network.scopes if variable in scope)))
    local = tuple(frozenset(domain if place in members else {0}) for place, domain in enumerate(domains))
    values = {solution[variable] for solution in local_solutions(network, members, local)}
    return [*domains[:variable], values, *domains[variable + 1 :]]


@functools.lru_cache(16)
def local_solutions(network, members, domains):
    inside = [each for each in network.constraints if members.issuperset(each.scope)]
    return solutions_within(Network(network.domains, inside), domains)


for name, step in (("sac", singleton_step), ("poac", partition_step), ("nic", inverse_step)):
    closure(name)(functools.partial(fixpoint, step))
