"""Naive singleton and inverse consistencies."""

import functools

from closures import closure, gac, solutions_within

from portfolio.solvers.problem.network import Network


def fixed(domains, variable, value):
    return [{value} if place == variable else domain for place, domain in enumerate(domains)]


def fixpoint(step, network, domains):
    """`step` narrows the domains on account of one variable."""
    domains, before = gac(network, domains), None
    while domains != before and domains is not None:
        before = domains
        for variable in range(len(domains)):
            domains = step(network, domains, variable)
            if not all(domains):
                return None
    return domains


def probes(network, domains, variable):
    outcomes = (gac(network, fixed(domains, variable, value)) for value in domains[variable])
    return [outcome for outcome in outcomes if outcome is not None]


def partition_step(network, domains, variable):
    outcomes = probes(network, domains, variable)
    return [set().union(*(outcome[place] for outcome in outcomes)) for place in range(len(domains))]


def singleton_step(network, domains, variable):
    return [*domains[:variable], partition_step(network, domains, variable)[variable], *domains[variable + 1 :]]


def inverse_step(network, domains, variable):
    members = {variable}.union(*(scope for scope in network.scopes if variable in scope))
    part = Network(network.domains, [each for each in network.constraints if members.issuperset(each.scope)])
    solutions = solutions_within(part, [domain if place in members else {0} for place, domain in enumerate(domains)])
    return [*domains[:variable], {solution[variable] for solution in solutions}, *domains[variable + 1 :]]


for name, step in (("sac", singleton_step), ("poac", partition_step), ("nic", inverse_step)):
    closure(name)(functools.partial(fixpoint, step))
