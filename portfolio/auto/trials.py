"""Probes on engines of their own: for `collect`, `explain` and clusters, and for the paired probe of `search`."""

from __future__ import annotations

import collections
import functools
import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from portfolio.features import PROBE_SECONDS, PROBES, TRIAL_SECONDS, PaceGauge, Trial, pace, trial_features
from portfolio.solvers import (
    Budget,
    Engine,
    Found,
    Minimiser,
    Network,
    Paused,
    SearchOptions,
    Solver,
    Stopped,
    TreeSearch,
    build_minimiser,
    build_solver,
)

from .probes import pace_probe

Features = dict[str, float]

SET_UP_SECONDS = 0.1


def finishes(work: Callable[[], object], budget: Budget, seconds: float) -> bool:
    with budget.slice(seconds):
        work()
        return True
    return False


def run_probe(task: str, network: Network, budget: Budget, group: str = "probe") -> tuple[Features, bool]:
    """Also says whether that was enough to finish the task."""
    engine = Engine(network, budget)
    probe = PROBES[task][group]
    worker = (build_minimiser if task == "minimal" else build_solver)(probe.algorithm, engine, SearchOptions())
    if isinstance(worker, Minimiser):
        finished = finishes(worker.run, budget, PROBE_SECONDS)
    else:
        finished = finishes(functools.partial(_settle, worker, network, task), budget, PROBE_SECONDS)
    return probe.read(worker, engine), finished


def _settle(solver: Solver, network: Network, task: str) -> None:
    if task != "optimise" or network.cost is None:
        solver.solve()
        return
    while isinstance(answer := solver.ask(), Found):
        solver.tighten(network.cost.of(answer.values))
        solver.hint(answer.values)
    if isinstance(answer, Paused):
        raise Stopped(answer.reason)


class Finished(NamedTuple):
    """A trial that solved the problem."""

    algorithm: str
    solver: TreeSearch
    solution: list[int] | None


def _search(spec: str, network: Network, budget: Budget) -> tuple[Trial, Finished | None]:
    solver: Any = None
    # Finding the overlaps of many small tables can take longer than all the search.
    with budget.slice(SET_UP_SECONDS):
        # After a restart the same part of the tree would count again.
        solver = build_solver(spec, Engine(network, budget), SearchOptions(restarts="none"))
    if solver is None:
        return Trial(), None
    explored: list[float] = []
    for _ in range(2):
        with budget.slice(TRIAL_SECONDS / 2):
            found = solver.solve()
            return Trial.of(solver, None), Finished(spec, solver, None if found is None else network.integers(found))
        explored.append(solver.search.explored)
    return Trial.of(solver, explored[0]), None


def _is_simple_graph(network: Network) -> bool:
    scopes = network.scopes
    return all(len(scope) <= 2 for scope in scopes) and len(set(map(frozenset, scopes))) == len(scopes)


def run_search_trials(network: Network, budget: Budget, *, easy: bool = False) -> tuple[Features, Finished | None]:
    """The features, and the search that found the answer meanwhile, if one did. `easy` says that `ct` is known to.

    Each has its own engine, so that the second does not gain from the first one's weights and deletions.
    """
    gac, finished = (Trial(), None) if easy else _search("ct", network, budget)
    if easy or finished:
        return trial_features(None), finished
    # Where no two constraints can overlap, the second search would repeat the first node for node.
    pwc, finished = (gac, None) if _is_simple_graph(network) else _search("pw-ct", network, budget)
    return trial_features((gac, pwc)), finished


class Paces(PaceGauge):
    """Its methods yield the turns of the probe for the caller to run on its own workers, and then update `seen`.

    `scale` shortens the turns, but not the seconds that they count as.
    """

    def __init__(self, worker: Callable[[str], Minimiser], seen: Features, scale: float = 1) -> None:
        super().__init__(seen)
        self._worker: Callable[[str], Minimiser] = worker
        self._scale = scale
        self._probe = pace_probe()

    def opening(self) -> Iterator[tuple[str, float]]:
        for spec, seconds in self._probe.turns:
            yield from self.turn(spec, seconds)

    def further(self) -> Iterator[tuple[str, float]]:
        taken = itertools.count(len(self._probe.turns))
        while turn := self._probe.turn(next(taken), self.seen):
            yield from self.turn(*turn)

    def turn(self, spec: str, seconds: float) -> Iterator[tuple[str, float]]:
        minimiser = self._worker(spec)
        yield spec, self._scale * seconds
        self.add(spec, minimiser, seconds)


def minimal_turns(worker: Callable[[str], Minimiser], seen: Features, scale: float = 1) -> Iterator[tuple[str, float]]:
    """Those of the whole probe. After the last, `seen` has the features."""
    paces = Paces(worker, seen, scale)
    return itertools.chain(paces.opening(), paces.further())


def run_minimal_trials(network: Network, budget: Budget, scale: float = 1) -> tuple[Features, bool]:
    """Also says whether that finished the task. All features are 0 if PerTuple did."""
    engine = Engine(network, budget)
    worker = functools.cache(lambda spec: build_minimiser(spec, engine, SearchOptions()))
    seen: Features = {}
    turns = minimal_turns(worker, seen, scale)
    finisher = next((spec for spec, seconds in turns if finishes(worker(spec).run, budget, seconds)), None)
    if finisher == "pertuple":
        return dict.fromkeys(pace.NAMES, 0.0), True
    if finisher == "allsol":
        stages = ["allsol_last"] if seen else ["allsol", "allsol_last"]
        collections.deque(turns, maxlen=0)  # Skipping the turns that are left fills in the features.
        gain = -seen["pertuple_log_pace"]
        for stage in stages:
            seen |= {f"{stage}_log_progress": 0, f"{stage}_log_pace": 0, f"{stage}_log_gain": gain}
        seen["allsol_log_slowing"] = 0
    return {name: seen[name] for name in pace.NAMES}, finisher is not None
