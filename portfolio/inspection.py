"""Looking at a problem without solving it: its features."""

from __future__ import annotations

from collections.abc import Iterable

from portfolio import features
from portfolio.solvers import Budget, Network

from .explaining import Choices as Choices
from .explaining import explain as explain
from .networks import Cluster as Cluster
from .networks import clusters_of, network_of, problem_of
from .settings import Assumptions, Source


def _of_networks(groups: Iterable[str]) -> list[str]:
    return [group for group in groups if group not in features.STATED_GROUPS]


def measure(
    problem: Source,
    groups: Iterable[str] = features.INVARIANT_GROUPS,
    *,
    assume: Assumptions | None = None,
    budget: Budget | None = None,
) -> dict[str, float]:
    """The features, by name. A problem that normalisation alone refutes has `refuted` 1, and those of an empty one."""
    budget = budget or Budget()
    stated, chosen = problem_of(problem, budget), list(groups)
    found = features.measure_stated(stated, [group for group in chosen if group in features.STATED_GROUPS])
    network = network_of(stated, budget, assume)
    return {
        **found,
        **features.measure(network or Network((), ()), _of_networks(chosen), budget),
        "refuted": int(network is None),
    }


def measure_clusters(
    problem: Source,
    groups: Iterable[str] = features.INVARIANT_GROUPS,
    *,
    assume: Assumptions | None = None,
    budget: Budget | None = None,
) -> list[dict[str, float]]:
    """The features of each cluster that holds a table, with its number under `cluster`."""
    budget = budget or Budget()
    stated, chosen = problem_of(problem, budget), _of_networks(groups)
    network = network_of(stated, budget, assume)
    clusters = () if network is None else clusters_of(stated, network, budget)
    return [{"cluster": each.number, **features.measure(each.network, chosen, budget)} for each in clusters]
