"""The models of one run, and asking them about a network outside the schedule."""

from __future__ import annotations

import functools
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from portfolio import features
from portfolio.features import PAIRED_GROUP, PROBE_SECONDS, PROBED, PROBES
from portfolio.models import Outline, shipped_outline
from portfolio.solvers import Budget, Network, UsageError, resolve

if TYPE_CHECKING:
    from portfolio.models import Model

PROBE_GROUPS = (*PROBES["search"], PAIRED_GROUP)
SHIPPED = ("search", "gac-pwc", "minimal", "optimise")
CLUSTER_TRIAL_SCALE = 0.25
"""Clusters are many, and the work of their trials is not kept."""


@functools.cache
def _shipped(name: str) -> Model:
    from portfolio.models import Model

    return Model.shipped(name)


def load_model(model: Model | str | os.PathLike[str]) -> Model:
    """A model, a model file, or the name of a shipped one."""
    from portfolio.models import Model

    if isinstance(model, Model):
        return model
    if isinstance(model, str) and model in SHIPPED and not os.path.isfile(model):
        return _shipped(model)
    return Model.load(model)


def unknown_algorithms(model: Model, commands: Iterable[str] = ()) -> set[str]:
    """Those that are not in the registry. A model is data: its names are looked up, and never run as commands."""
    unknown = set()
    for spec in (*model.algorithms, *(guest.algorithm for guest in model.policy.guests or ())):
        try:
            resolve(spec)
        except UsageError:
            unknown.add(spec)
    return unknown - set(commands)


class Selection:
    """It also keeps the time that its features have cost."""

    def __init__(
        self, given: Model | str | os.PathLike[str] | None, budget: Budget, commands: Iterable[str] = ()
    ) -> None:
        self.commands = set(commands)
        self.given = None if given is None else load_model(given)
        self.unknown = set() if self.given is None else unknown_algorithms(self.given, self.commands)
        self.budget = budget
        self.seconds = 0.0
        if self.given is not None:
            self._check(self.given)

    def _check(self, model: Model) -> None:
        if self.unknown.issuperset(model.algorithms):
            raise UsageError(f"the model chooses among algorithms that are not here: {', '.join(model.algorithms)}")
        others = [group for group in model.feature_groups if group not in (*features.GROUPS, *PROBE_GROUPS)]
        if missing := [group for group in others if group not in features.all_groups()]:
            raise UsageError(f"the model needs features that are not here: {', '.join(missing)}")

    def model(self, task: str, default: str | None = None) -> Model:
        """The user's model if it is for this task, or else a shipped one."""
        if self.given is not None and self.given.task == task:
            return self.given
        return _shipped(default or task)

    def outline(self, task: str) -> Outline:
        """Of the model that schedules this task. It loads no shipped model."""
        self.require_task(task)
        return shipped_outline(task) if self.given is None else self.given.outline

    def require_task(self, task: str) -> None:
        if self.given is not None and self.given.task != task:
            raise UsageError(f"the model is for the task {self.given.task!r}, but this needs one for {task!r}")

    @contextmanager
    def _charged(self) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds += time.perf_counter() - started

    def features(
        self, model: Model, network: Network, probe: Mapping[str, float] | None = None, *, cluster: bool = False
    ) -> dict[str, float]:
        """All that the model needs, with its probes on engines of their own. `probe` has the plain one's, if known."""
        from .trials import run_minimal_trials, run_probe, run_search_trials

        found = dict(probe or {})
        easy = False
        with self._charged():
            for group in PROBES.get(model.task, ()) if probe is None else ():
                if group in model.feature_groups:
                    seen, finished = run_probe(model.task, network, self.budget, group)
                    found |= seen
                    easy |= finished and group == "probe"
            if PAIRED_GROUP in model.feature_groups and model.task == "minimal":
                found |= run_minimal_trials(network, self.budget, CLUSTER_TRIAL_SCALE if cluster else 1)[0]
            elif PAIRED_GROUP in model.feature_groups:
                found |= run_search_trials(network, self.budget, easy=easy)[0]
            static = [group for group in model.feature_groups if group not in PROBE_GROUPS]
            return features.measure(network, static, self.budget) | found

    def ranked(
        self, model: Model, network: Network, probe: Mapping[str, float] | None = None, *, cluster: bool = False
    ) -> list[tuple[str, float]]:
        """The built-in algorithms and their predicted seconds, best first."""
        unknown = unknown_algorithms(model)
        ranking = model.rank(self.features(model, network, probe, cluster=cluster) if model.selects else {})
        known = [(spec, seconds) for spec, seconds in ranking if spec not in unknown]
        return known or [(PROBED[model.task], model.cutoff)]

    def advise(self, task: str, network: Network) -> list[tuple[str, float]]:
        """An engine's adviser. Its `search` questions are about a consistency, so the two-way model answers them."""
        from .trials import run_probe

        model = self.model(task, "gac-pwc" if task == "search" else None)
        if task != "minimal" or {"probe", PAIRED_GROUP}.isdisjoint(model.feature_groups):
            return self.ranked(model, network)
        # Clusters are many and mostly easy, so one that the probe finishes pays for no other feature.
        with self._charged():
            seen, finished = run_probe(task, network, self.budget)
        return [(PROBED[task], PROBE_SECONDS)] if finished else self.ranked(model, network, seen, cluster=True)
