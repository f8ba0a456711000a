"""The cases that a file gives, and how to recognise one that has been seen before."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from portfolio.solvers import Budget, InputError, Network, Problem, Tabulated, is_acyclic, network_cost

from ..networks import clusters_of, network_of

WHOLE = -1
MOST_SECONDS_TO_IDENTIFY = 1.0


class Case(NamedTuple):
    cluster: int
    """`WHOLE` for the instance itself."""
    network: Network | None
    """Always there for the task `minimal`. The others time its building."""
    problem: Problem | None


def cases_of(
    problem: Problem, task: str, kinds: str, most_clusters: int, budget: Budget, identify: bool = True
) -> Iterator[Case]:
    """The instance first. Of many clusters, an even spread over their sizes that includes the largest.

    Without `identify`, a case may lack the network that its fingerprint would use.
    """
    if task != "optimise":
        problem.require_no_objective(f"collect --task {task} (the task optimise takes objectives)")
    elif problem.objective is None:
        raise InputError("it has no objective, which the task optimise needs")
    if task != "minimal" and not (identify and _is_known_by_tables(problem)):
        yield Case(WHOLE, None, problem)
        return
    network = network_of(problem, budget)
    if network is None:
        return
    if kinds != "clusters":
        yield Case(WHOLE, network, problem)
    if kinds != "instances":
        # One table is minimal as it stands, and one cluster of everything is the instance again.
        fewer_than = len(network.constraints) + (kinds == "clusters")
        clusters = [each for each in clusters_of(problem, network, budget) if 1 < len(each.network.scopes) < fewer_than]
        clusters = [each for each in clusters if not is_acyclic(each.network)]  # No model is asked about those.
        clusters.sort(key=lambda each: -sum(map(len, each.network.scopes)))
        count = min(most_clusters, len(clusters))
        chosen = [clusters[step * len(clusters) // count] for step in range(count)]
        yield from (Case(each.number, each.network, None) for each in chosen)


def _is_known_by_tables(problem: Problem) -> bool:
    plain = problem.objective is None and not any(hasattr(each, "kind") for each in problem.constraints)
    return plain and network_cost(problem).seconds <= MOST_SECONDS_TO_IDENTIFY


def _digest(parts: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(np.ascontiguousarray(part).data if isinstance(part, np.ndarray) else repr(part).encode())
    return digest.hexdigest()[:24]


def fingerprint(case: Case) -> str:
    """Names, compression and the order of constraints do not count; nor, where all is tabulated, does the format."""
    network = case.network
    if network and (case.problem is None or all(isinstance(each, Tabulated) for each in network.constraints)):
        relations = {id(relation): relation for relation in map(network.relation, range(len(network.constraints)))}
        digests = {
            key: _digest([each.dense if each.space <= 2**22 and 16 * each.count > each.space else each.tuples])
            for key, each in relations.items()
        }
        constraints = [(scope, digests[id(network.relation(number))]) for number, scope in enumerate(network.scopes)]
        return _digest([[domain.size for domain in network.domains], sorted(constraints)])
    assert case.problem is not None
    stated = [
        _digest([type(each).__name__, *(value for key, value in vars(each).items() if key not in ("name", "line"))])
        for each in case.problem.constraints
    ]
    goal = [] if case.problem.objective is None else [case.problem.objective]
    return _digest([case.problem.domains, sorted(stated), *goal])
