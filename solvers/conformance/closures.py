"""Naive closures: each consistency's definition, in plain Python.

A closure takes a network and a set of value indexes for each variable. It returns the sets that are left, or None on a
wipe-out. The test suite adds the closures of the other properties to `CLOSURES`.
"""

import itertools
from collections.abc import Callable, Sequence, Set
from typing import TypeAlias

from ..lowering.network import Network

Domains: TypeAlias = Sequence[Set[int]]
Tables: TypeAlias = list[list[dict[int, int]]]
Closure: TypeAlias = Callable[[Network, Domains], Domains | None]

CLOSURES: dict[str, Closure] = {}


def closure(name: str) -> Callable[[Closure], Closure]:
    def register(function: Closure) -> Closure:
        CLOSURES[name] = function
        return function

    return register


def valid_tuples(network: Network, domains: Domains) -> Tables:
    """For each constraint, its tuples within the domains, as dictionaries from variable to value."""
    return [
        [
            dict(zip(scope, row, strict=True))
            for row in network.relation(number).tuples.tolist()
            if all(value in domains[variable] for variable, value in zip(scope, row, strict=True))
        ]
        for number, scope in enumerate(network.scopes)
    ]


def projected(network: Network, domains: Domains, tables: Tables) -> Domains | None:
    left = [set(domain) for domain in domains]
    for scope, rows in zip(network.scopes, tables, strict=True):
        for variable in scope:
            left[variable] &= {row[variable] for row in rows}
    return left if all(left) else None


@closure("nothing")
def nothing(network: Network, domains: Domains) -> Domains:
    return domains


@closure("gac")
def gac(network: Network, domains: Domains | None) -> Domains | None:
    while domains is not None:
        before, domains = domains, projected(network, domains, valid_tuples(network, domains))
        if domains == before:
            break
    return domains


def pairwise_tables(network: Network, domains: Domains) -> Tables:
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
def full_pairwise(network: Network, domains: Domains) -> Domains | None:
    return projected(network, domains, pairwise_tables(network, domains))


def solutions_within(network: Network, domains: Domains) -> list[tuple[int, ...]]:
    allowed = [set(map(tuple, network.relation(number).tuples.tolist())) for number in range(len(network.scopes))]
    partial: list[tuple[int, ...]] = [()]
    for variable, domain in enumerate(domains):
        due = [(scope, rows) for scope, rows in zip(network.scopes, allowed, strict=True) if max(scope) == variable]
        extended = ((*values, value) for values in partial for value in sorted(domain))
        partial = [each for each in extended if all(tuple(each[v] for v in scope) in rows for scope, rows in due)]
    return partial


@closure("minimal")
def minimal(network: Network, domains: Domains) -> Domains | None:
    solutions = solutions_within(network, domains)
    return [set(column) for column in zip(*solutions, strict=True)] if solutions else None
