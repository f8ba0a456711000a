"""Asking a model about a network."""

from __future__ import annotations

import functools
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from portfolio.features import (
    GROUPS,
    PAIRED_GROUP,
    PROBE_SECONDS,
    PROBED,
    PROBES,
    Finished,
    all_groups,
    measure,
    run_minimal_trials,
    run_probe,
    run_search_trials,
)
from portfolio.solvers import Budget, Network, UsageError, resolve

if TYPE_CHECKING:
    from portfolio.models import Model

PROBE_GROUPS = (*PROBES["search"], PAIRED_GROUP)
TASK_OF_SHIPPED = {"search": "search", "gac-pwc": "search", "minimal": "minimal"}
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
    if isinstance(model, str) and model in TASK_OF_SHIPPED and not os.path.isfile(model):
        return _shipped(model)
    return Model.load(model)


def unknown_algorithms(model: Model, commands: Iterable[str] = ()) -> set[str]:
    """Those that are not in the registry. A model is data: its names are looked up, and never run as commands."""
    unknown = set()
    for spec in model.algorithms:
        try:
            resolve(spec)
        except UsageError:
            unknown.add(spec)
    return unknown - set(commands)


class Presolved(Exception):
    """The features were not needed after all, since measuring them solved the problem."""

    def __init__(self, finished: Finished) -> None:
        super().__init__(finished.algorithm)
        self.finished = finished


class Selection:
    """The models of one run, and the time that their features have cost."""

    def __init__(
        self, given: Model | str | os.PathLike[str] | None, budget: Budget, commands: Iterable[str] = ()
    ) -> None:
        self.commands = set(commands)
        self.given = None if given is None else load_model(given)
        self.budget = budget
        self.seconds = 0.0
        self._decomposed: tuple[Network, Mapping[str, float]] | None = None
        if self.given is not None:
            self._check(self.given)

    def _check(self, model: Model) -> None:
        if len(unknown_algorithms(model, self.commands)) == len(model.algorithms):
            raise UsageError(f"the model chooses among algorithms that are not here: {', '.join(model.algorithms)}")
        others = [group for group in model.feature_groups if group not in (*GROUPS, *PROBE_GROUPS)]
        if missing := [group for group in others if group not in all_groups()]:
            raise UsageError(f"the model needs features that are not here: {', '.join(missing)}")

    def model(self, task: str, default: str | None = None) -> Model:
        """The user's model if it is for this task, or else a shipped one."""
        if self.given is not None and self.given.task == task:
            return self.given
        return _shipped(default or task)

    def first_run(self, task: str) -> tuple[str, float] | None:
        """The single best algorithm and its seconds, if it runs before the features. It loads no shipped model."""
        from portfolio.models import shipped_first_run

        if self.given is None:
            spec, seconds = shipped_first_run(task)
        else:
            unknown = unknown_algorithms(self.given, self.commands)
            spec = next(each for each in self.given.algorithms if each not in unknown)
            seconds = self.given.first_seconds
        return (spec, seconds) if seconds else None

    def require_task(self, task: str) -> None:
        if self.given is not None and self.given.task != task:
            raise UsageError(f"the model is for the task {self.given.task!r}, but this needs one for {task!r}")

    def probes(self, task: str, first_run: tuple[str, float] | None = None) -> tuple[list[str], list[str]]:
        """The groups that `auto` probes for before a first run, and after it, where easy problems do not pay for them.

        A probe goes before if the first run would change what it sees: the plain one follows the engine's weights, and
        an algorithm's counters include its earlier turns. Without a first run, the plain probe stands in for that.
        """
        groups = [group for group in PROBES[task] if self.reads(group) or (group == "probe" and not first_run)]
        if not first_run:
            return groups, []
        before = [group for group in groups if group == "probe" or PROBES[task][group].algorithm == first_run[0]]
        return before, [group for group in groups if group not in before]

    def reads(self, probe_group: str) -> bool:
        """The shipped defaults read every probe but the plain one, so they need not be loaded to tell."""
        return probe_group != "probe" if self.given is None else probe_group in self.given.feature_groups

    @contextmanager
    def _charged(self) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds += time.perf_counter() - started

    def features(
        self,
        model: Model,
        network: Network,
        probe: Mapping[str, float] | None = None,
        *,
        presolve: bool = False,
        cluster: bool = False,
    ) -> dict[str, float]:
        """All that the model needs. Probes that have not been run yet are run on engines of their own.

        With `presolve`, a paired search that finds the answer raises Presolved. For the task `minimal`, a `probe`
        includes the paired one, unless it is a cluster's.
        """
        features = dict(probe or {})
        easy = False
        with self._charged():
            for group in PROBES.get(model.task, ()) if probe is None else ():
                if group in model.feature_groups:
                    seen, finished = run_probe(model.task, network, self.budget, group)
                    features |= seen
                    easy |= finished and group == "probe"
            paired = PAIRED_GROUP in model.feature_groups
            if paired and model.task == "minimal" and (probe is None or cluster):
                features |= run_minimal_trials(network, self.budget, CLUSTER_TRIAL_SCALE if cluster else 1)[0]
            elif paired and model.task == "search":
                seen, solved = run_search_trials(network, self.budget, easy=easy)
                if solved and presolve:
                    raise Presolved(solved)
                features |= seen
            static = [group for group in model.feature_groups if group not in PROBE_GROUPS]
            if "decomposition" in static and self._decomposed is not None and self._decomposed[0] is network:
                static.remove("decomposition")
                features |= self._decomposed[1]
            return measure(network, static, self.budget) | features

    def ranked(
        self, model: Model, network: Network, probe: Mapping[str, float] | None = None, *, cluster: bool = False
    ) -> list[tuple[str, float]]:
        """The built-in algorithms and their predicted seconds, best first."""
        unknown = unknown_algorithms(model)
        ranking = model.rank(self.features(model, network, probe, cluster=cluster) if model.selects else {})
        known = [(spec, seconds) for spec, seconds in ranking if spec not in unknown]
        return known or [(PROBED[model.task], model.cutoff)]

    def decomposition(self, network: Network) -> Mapping[str, float]:
        """The features of that group, which a model that reads them then gets for nothing."""
        with self._charged():
            self._decomposed = network, measure(network, ["decomposition"], self.budget)
        return self._decomposed[1]

    def advise(self, task: str, network: Network) -> list[tuple[str, float]]:
        """An engine's adviser. Its `search` questions are about a consistency, so the two-way model answers them."""
        model = self.model(task, "gac-pwc" if task == "search" else None)
        if task != "minimal" or {"probe", PAIRED_GROUP}.isdisjoint(model.feature_groups):
            return self.ranked(model, network)
        # Clusters are many and mostly easy, so one that the probe finishes pays for no other feature.
        with self._charged():
            seen, finished = run_probe(task, network, self.budget)
        return [(PROBED[task], PROBE_SECONDS)] if finished else self.ranked(model, network, seen, cluster=True)
