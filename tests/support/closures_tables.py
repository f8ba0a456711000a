"""Naive closures for maxRPWC and for the forward checkers. An assigned variable is one with a single value left."""

import itertools
import operator

from closures import closure, projected, valid_tuples


def until_stable(step, network, domains):
    while domains is not None:
        before, domains = domains, step(network, domains)
        if domains == before:
            break
    return domains


@closure("maxrpwc")
def max_restricted_pairwise(network, domains):
    def step(network, domains):
        tables = valid_tuples(network, domains)
        kept = list(tables)
        for one, other in itertools.permutations(range(len(tables)), 2):
            if shared := set(network.scopes[one]) & set(network.scopes[other]):
                signature = operator.itemgetter(*shared)
                present = set(map(signature, tables[other]))
                kept[one] = [row for row in kept[one] if signature(row) in present]
        return projected(network, domains, kept)

    return until_stable(step, network, domains)


def forward(network, domains, is_due, sees_future=True):
    """Project the constraints for which `is_due(assigned, future)` holds, given their numbers of such variables."""

    def step(network, domains):
        narrowed = [set(domain) for domain in domains]
        for number, scope in enumerate(network.scopes):
            assigned = [variable for variable in scope if len(domains[variable]) == 1]
            if is_due(len(assigned), len(scope) - len(assigned)):
                rows = [dict(zip(scope, row, strict=True)) for row in network.relation(number).tuples.tolist()]
                rows = [row for row in rows if all(row[v] in domains[v] for v in (scope if sees_future else assigned))]
                for variable in scope:
                    narrowed[variable] &= {row[variable] for row in rows}
        return narrowed if all(narrowed) else None

    return until_stable(step, network, domains)


@closure("backcheck")
def backcheck(network, domains):
    return forward(network, domains, lambda assigned, future: future == 0)


@closure("nfc0")
def nfc0(network, domains):
    return forward(network, domains, lambda assigned, future: future <= 1)


@closure("nfc1")
def nfc1(network, domains):
    return forward(network, domains, lambda assigned, future: assigned > 0, sees_future=False)


@closure("nfc5")
def nfc5(network, domains):
    return forward(network, domains, lambda assigned, future: assigned > 0)
