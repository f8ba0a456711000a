"""What `auto` will run on a problem, and why, found by asking the policy that it will ask."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from portfolio import features
from portfolio.models import FEATURES, Report, Timeline, Turn, TurnPolicy
from portfolio.solvers import Budget, InputWarning, Network, Problem, UnsupportedError, is_acyclic

from .auto.plans import policy_for
from .auto.selection import Selection, load_model
from .networks import Cluster, clusters_of, network_of, problem_of
from .settings import Assumptions, Settings, Source

if TYPE_CHECKING:
    from portfolio.models import Explanation, Model

TURNS_SHOWN = 10
SHORTEST_SHOWN = 0.01
SEMIJOINS = "semijoins"


class Choices(NamedTuple):
    """What `explain` found. `instance` is the model's first answer, and None if normalisation refutes the problem."""

    task: str
    instance: Explanation | None
    features: dict[str, float]
    clusters: list[tuple[Cluster, Explanation]]
    turns: tuple[Turn, ...] = ()
    """The first that the policy gives, should none of them answer and the features stay as they are."""
    later: Explanation | None = None
    """The second answer of a model that is asked twice."""
    settled_by: str | None = None
    """The algorithm whose probe finishes the problem, so that the turns end there at the latest."""

    @property
    def first(self) -> str | None:
        """The first arm that runs."""
        return self.turns[0].algorithm if self.turns else None

    def _turns(self) -> list[tuple[str, float | None]]:
        return [(turn.algorithm, turn.seconds if turn.seconds < math.inf else None) for turn in self.turns]

    def __str__(self) -> str:
        if self.instance is None:
            return "Reading the problem already refutes it, so there is nothing to choose."
        lines = [f"task: {self.task}", f"first arm: {self.first}"]
        if not self.instance.selects and self.instance.path:
            return "\n".join([*lines, "No model is asked: clause learning suits formulas and large sparse problems."])
        if self.later is None and self.settled_by:
            lines.append(f"A probe of {self.settled_by} finishes this problem, so the choice below is never asked for.")
        lines.append(str(self.instance))
        if self.later is not None and self.settled_by:
            lines.append(f"If that does not finish this problem, a probe of {self.settled_by} does.")
        elif self.later is not None:
            lines += ["", "If its first run is not enough, the model is asked again:", str(self.later)]
        turns = [f"{name} {'to the end' if seconds is None else f'{seconds:.2g} s'}" for name, seconds in self._turns()]
        lines += [f"first turns: {' | '.join(turns)}"] if turns else []
        for cluster, explanation in self.clusters:
            choice, seconds = explanation.ranking[0]
            size = f"{len(cluster.network.domains)} variables, {len(cluster.network.constraints)} tables"
            remark = "since it is acyclic" if choice == SEMIJOINS else f"predicted {seconds:.2g} s"
            lines.append(f"cluster {cluster.number} ({size}): {choice}, {remark}")
        return "\n".join(lines)

    def as_dict(self) -> dict[str, Any]:
        return {
            "task": self.task,
            "first": self.first,
            **({"choice": None} if self.instance is None else self.instance.as_dict()),
            "later": self.later and self.later.as_dict(),
            "settled_by": self.settled_by,
            "features": self.features,
            "turns": [{"algorithm": name, "seconds": seconds} for name, seconds in self._turns()],
            "clusters": [
                {"cluster": cluster.number, "variables": cluster.names, **explanation.as_dict()}
                for cluster, explanation in self.clusters
            ],
        }


def _first_turns(
    policy: TurnPolicy, known: dict[str, float], network: Network | None, budget: Budget, settled_by: str | None
) -> Iterator[Turn]:
    timeline, shown = Timeline(known), 0
    read = {*policy.model.feature_groups, *policy.model.opening_groups}
    while shown < TURNS_SHOWN and (turn := policy.next_turn(timeline)):
        unknown = [group for group in turn.groups if group not in read and turn.algorithm == FEATURES]
        timeline.add(Report(turn, "paused", features=features.measure(network, unknown, budget) if network else {}))
        if turn.algorithm != FEATURES and (turn.seconds >= SHORTEST_SHOWN or not shown):
            shown += TURNS_SHOWN if turn.seconds == math.inf else 1
            yield turn
        if settled_by and turn.stage == "ranked":
            return


def _explained(model: Model, measured: dict[str, float], absent: frozenset[str] = frozenset()) -> Explanation:
    return replace(model.explain(measured, without=absent), meanings=features.MEANINGS)


def _by_rule(algorithm: str, fact: str) -> Explanation:
    from portfolio.models import Explanation, Step

    return Explanation(((algorithm, 0.0),), False, {}, (Step(fact, 1, 0, False),), algorithm, False, None)


def _cluster_choices(problem: Problem, network: Network, selection: Selection) -> Iterator[tuple[Cluster, Explanation]]:
    model = selection.model("minimal")
    for cluster in clusters_of(problem, network, selection.budget):
        if is_acyclic(cluster.network):
            yield cluster, _by_rule(SEMIJOINS, "acyclic")
        else:
            yield cluster, _explained(model, selection.features(model, cluster.network, cluster=True))


def _for_comparison(task: str, model: object, network: Network, selection: Selection) -> dict[str, float]:
    """Under the default model, the features include those by which `gac-pwc` would choose a consistency."""
    return selection.features(load_model("gac-pwc"), network) if task == "search" and model is None else {}


def explain(
    problem: Source,
    *,
    task: str | None = None,
    model: Model | str | os.PathLike[str] | None = None,
    clusters: bool | None = None,
    assume: Assumptions | None = None,
    budget: Budget | None = None,
) -> Choices:
    """What will run, and why. For the task `minimal` that includes each cluster's choice by default."""
    budget = budget or Budget()
    return choices_under(Settings(model=model, assume=assume), problem, budget, task, clusters)


def choices_under(
    settings: Settings, problem: Source, budget: Budget, task: str | None = None, clusters: bool | None = None
) -> Choices:
    """As `explain`, for a run of `auto` with these settings."""
    model, assume = settings.model, settings.assume
    selection, stated = Selection(model, budget, settings.solvers or ()), problem_of(problem, budget)
    solving = "search" if stated.objective is None else "optimise"
    task = task or (selection.given.task if selection.given else "minimal" if clusters else solving)
    policy, chooser = policy_for(task, settings, selection, stated), selection.model(task)
    if not clusters and set(policy.model.algorithms).isdisjoint(chooser.algorithms):
        (handed_to,) = policy.model.algorithms
        return Choices(task, _by_rule(handed_to, "suits_learning"), {}, [], (Turn(handed_to, math.inf),))
    measured, network, settled_by = selection.stated_features(chooser, stated), None, None
    by_cluster = []
    if clusters or not policy.costly_network(measured):
        if (network := network_of(stated, budget, assume)) is None:
            return Choices(task, None, {}, [])
        if not policy.costly_network(measured):
            found, settled_by = selection.probed_features(chooser, network)
            measured |= found | _for_comparison(task, model, network, selection)
        try:
            wanted = task == "minimal" if clusters is None else clusters
            by_cluster = list(_cluster_choices(stated, network, selection)) if wanted else []
        except UnsupportedError as refusal:
            if clusters:
                raise
            warnings.warn(f"the clusters are left out: {refusal}", InputWarning, stacklevel=2)
    turns = [*_first_turns(policy, measured, network, budget, settled_by)]
    turns = [turn for turn in turns if not (settled_by and turn.stage == "ranked")] or turns
    first, *later = [_explained(each, measured, policy.absent) for each in (chooser.opening, chooser) if each]
    return Choices(task, first, measured, by_cluster, tuple(turns), later[0] if later else None, settled_by)
