"""Looking at a problem without solving it: its features, and what a model would choose."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from portfolio import features
from portfolio.models import FEATURES, Report, Timeline, Turn, TurnPolicy
from portfolio.solvers import (
    Budget,
    Engine,
    InputWarning,
    Network,
    Problem,
    Refuted,
    UnsupportedError,
    build_propagator,
    cluster_networks,
    load,
    normalise,
)

from .auto.plans import policy_for
from .auto.selection import Selection
from .settings import Assumptions, Settings, Source

if TYPE_CHECKING:
    from portfolio.models import Explanation, Model

TURNS_SHOWN = 10
SHORTEST_SHOWN = 0.01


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


def _problem(source: Source, budget: Budget) -> Problem:
    return source if isinstance(source, Problem) else load(source, budget=budget)


def measure(
    problem: Source,
    groups: Iterable[str] = features.INVARIANT_GROUPS,
    *,
    assume: Assumptions | None = None,
    budget: Budget | None = None,
) -> dict[str, float]:
    """The features, by name. A problem that normalisation alone refutes has `refuted` 1, and those of an empty one."""
    budget = budget or Budget()
    network = network_of(_problem(problem, budget), budget, assume)
    return {**features.measure(network or Network((), ()), groups, budget), "refuted": int(network is None)}


def measure_clusters(
    problem: Source,
    groups: Iterable[str] = features.INVARIANT_GROUPS,
    *,
    assume: Assumptions | None = None,
    budget: Budget | None = None,
) -> list[dict[str, float]]:
    """The features of each cluster that holds a table, with its number under `cluster`."""
    budget = budget or Budget()
    stated, chosen = _problem(problem, budget), list(groups)
    network = network_of(stated, budget, assume)
    clusters = () if network is None else clusters_of(stated, network, budget)
    return [{"cluster": each.number, **features.measure(each.network, chosen, budget)} for each in clusters]


class Choices(NamedTuple):
    """What `explain` found. `instance` is None if normalisation alone refutes the problem."""

    task: str
    instance: Explanation | None
    features: dict[str, float]
    clusters: list[tuple[Cluster, Explanation]]
    turns: tuple[Turn, ...] = ()
    """The first that the policy gives, should none of them answer and the features stay as they are."""

    def _turns(self) -> list[tuple[str, float | None]]:
        return [(turn.algorithm, turn.seconds if turn.seconds < math.inf else None) for turn in self.turns]

    def __str__(self) -> str:
        if self.instance is None:
            return "Reading the problem already refutes it, so there is nothing to choose."
        lines = [f"task: {self.task}", str(self.instance)]
        turns = [f"{name} {'to the end' if seconds is None else f'{seconds:.2g} s'}" for name, seconds in self._turns()]
        lines += [f"first turns: {' | '.join(turns)}"] if turns else []
        for cluster, explanation in self.clusters:
            choice, seconds = explanation.ranking[0]
            size = f"{len(cluster.network.domains)} variables, {len(cluster.network.constraints)} tables"
            lines.append(f"cluster {cluster.number} ({size}): {choice}, predicted {seconds:.2g} s")
        return "\n".join(lines)

    def as_dict(self) -> dict[str, Any]:
        return {
            "task": self.task,
            **({"choice": None} if self.instance is None else self.instance.as_dict()),
            "features": self.features,
            "turns": [{"algorithm": name, "seconds": seconds} for name, seconds in self._turns()],
            "clusters": [
                {"cluster": cluster.number, "variables": cluster.names, **explanation.as_dict()}
                for cluster, explanation in self.clusters
            ],
        }


def _first_turns(policy: TurnPolicy, known: dict[str, float], network: Network, budget: Budget) -> Iterator[Turn]:
    timeline, shown = Timeline(known), 0
    while shown < TURNS_SHOWN and (turn := policy.next_turn(timeline)):
        unknown = [group for group in turn.groups if group not in policy.model.feature_groups]
        is_arm = turn.algorithm != FEATURES
        timeline.add(Report(turn, "paused", features={} if is_arm else features.measure(network, unknown, budget)))
        if is_arm and turn.seconds >= SHORTEST_SHOWN:
            shown += TURNS_SHOWN if turn.seconds == math.inf else 1
            yield turn


def explain(
    problem: Source,
    *,
    task: str | None = None,
    model: Model | str | os.PathLike[str] | None = None,
    clusters: bool | None = None,
    assume: Assumptions | None = None,
    budget: Budget | None = None,
) -> Choices:
    """What the model would choose, and why. For the task `minimal` that includes each cluster by default."""
    budget = budget or Budget()
    selection = Selection(model, budget)
    stated = _problem(problem, budget)
    solving = "search" if stated.objective is None else "optimise"
    task = task or (selection.given.task if selection.given else "minimal" if clusters else solving)
    selection.require_task(task)
    network = network_of(stated, budget, assume)
    if network is None:
        return Choices(task, None, {}, [])
    measured = selection.features(selection.model(task), network)
    by_cluster = []
    if task == "minimal" if clusters is None else clusters:
        chooser = selection.model("minimal")
        try:
            by_cluster = [
                (each, chooser.explain(selection.features(chooser, each.network, cluster=True)))
                for each in clusters_of(stated, network, budget)
            ]
        except UnsupportedError as refusal:
            if clusters:
                raise
            warnings.warn(f"the clusters are left out: {refusal}", InputWarning, stacklevel=2)
    policy = policy_for(task, Settings(), selection, stated)
    turns = _first_turns(policy, features.stated_features(stated) | measured, network, budget)
    return Choices(task, selection.model(task).explain(measured), measured, by_cluster, tuple(turns))
