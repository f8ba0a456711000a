"""From a source to its problem, its network and the networks of its clusters."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from portfolio.solvers import (
    Budget,
    Engine,
    Network,
    Problem,
    Refuted,
    build_propagator,
    cluster_networks,
    load,
    normalise,
)

from .settings import Assumptions, Settings, Source


class Cluster(NamedTuple):
    number: int
    names: list[str]
    network: Network


def network_of(problem: Problem, budget: Budget, assume: Assumptions | None = None) -> Network | None:
    """None if normalisation alone refutes the problem."""
    try:
        return normalise(problem, budget, Settings(assume=assume).assumed_domains(problem))
    except Refuted:
        return None


def clusters_of(problem: Problem, network: Network, budget: Budget) -> Iterator[Cluster]:
    """The clusters that hold tables, as `clusters(auto)` first sees them: after GAC."""
    engine = Engine(network, budget)
    if build_propagator("ct", engine).run():
        for number, variables, part in cluster_networks(engine):
            yield Cluster(number, [problem.names[each] for each in variables if each < len(problem.names)], part)


def problem_of(source: Source, budget: Budget) -> Problem:
    return source if isinstance(source, Problem) else load(source, budget=budget)
