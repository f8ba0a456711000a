"""The models of one run, and asking them about a network outside the schedule."""

from __future__ import annotations

import functools
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from portfolio import features
from portfolio.features import PAIRED_GROUP, PROBE_SECONDS, PROBED, PROBES, STATED_GROUPS
from portfolio.models import Outline, shipped_names, shipped_outline
from portfolio.solvers import Budget, Network, Problem, UsageError, resolve

if TYPE_CHECKING:
    from portfolio.models import Model

PROBE_GROUPS = (*PROBES["search"], PAIRED_GROUP)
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
    if isinstance(model, str) and model in shipped_names() and not os.path.isfile(model):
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


def _groups(model: Model) -> list[str]:
    return list(dict.fromkeys((*model.outline.opening_groups, *model.feature_groups)))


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
        others = [group for group in _groups(model) if group not in (*features.GROUPS, *STATED_GROUPS, *PROBE_GROUPS)]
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

    def stated_features(self, model: Model, problem: Problem) -> dict[str, float]:
        with self._charged():
            return features.measure_stated(problem, [group for group in _groups(model) if group in STATED_GROUPS])

    def features(
        self, model: Model, network: Network, probe: Mapping[str, float] | None = None, *, cluster: bool = False
    ) -> dict[str, float]:
        """All that the model reads of a network. `probe` has the plain probe's, if they are known."""
        return self.probed_features(model, network, probe, cluster=cluster)[0]

    def probed_features(
        self, model: Model, network: Network, probe: Mapping[str, float] | None = None, *, cluster: bool = False
    ) -> tuple[dict[str, float], str | None]:
        """The probes run on engines of their own. Also gives the first algorithm that finished in one, if any did."""
        from .trials import run_minimal_trials, run_probe, run_search_trials

        found, groups, finishers = dict(probe or {}), _groups(model), []
        with self._charged():
            for group, each in PROBES.get(model.task, {}).items() if probe is None else ():
                if group in groups:
                    seen, finished = run_probe(model.task, network, self.budget, group)
                    found |= seen
                    finishers += [each.algorithm] * finished
            if PAIRED_GROUP in groups and model.task == "minimal":
                seen, finished = run_minimal_trials(network, self.budget, CLUSTER_TRIAL_SCALE if cluster else 1)
                found |= seen
                finishers += ["allsol" if any(seen.values()) else "pertuple"] * finished
            elif PAIRED_GROUP in groups:
                seen, trial = run_search_trials(network, self.budget, easy=PROBED["search"] in finishers)
                found |= seen
                finishers += [trial.algorithm] if trial else []
            static = [group for group in groups if group not in (*PROBE_GROUPS, *STATED_GROUPS)]
            return features.measure(network, static, self.budget) | found, next(iter(finishers), None)

    def ranked(
        self, model: Model, network: Network, probe: Mapping[str, float] | None = None, *, cluster: bool = False
    ) -> list[tuple[str, float]]:
        """The algorithms that run on an engine, and their predicted seconds, best first."""
        unknown = unknown_algorithms(model)
        ranking = model.rank(self.features(model, network, probe, cluster=cluster) if model.selects else {})
        known = [(spec, seconds) for spec, seconds in ranking if spec not in unknown and not resolve(spec)[0].stated]
        return known or [(PROBED.get(model.task, "ct"), model.cutoff)]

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
