"""The paired probe of the task `minimal`: turns of PerTuple and then AllSol, on one set of marks."""

from __future__ import annotations

import collections
import functools
import itertools
from collections.abc import Callable, Iterator

from portfolio.solvers import Budget, Engine, Minimiser, Network, SearchOptions, build_minimiser

from .paces import Paces
from .probes import finishes
from .summary import Features

_NAMES = (
    "log_unsettled",
    "log_unsettled_share",
    "pertuple_log_pace",
    "pertuple_log_solutions",
    "pertuple_refuted_share",
    "pertuple_failures_per_node",
    "pertuple_log_failures_per_search",
    "allsol_log_progress",
    "allsol_log_pace",
    "allsol_log_gain",
    "allsol_log_settling_ratio",
    "allsol_failure_depth",
    "allsol_failure_depth_share",
    "allsol_depth_ratio",
    "log_solutions_per_unsettled",
    "allsol_last_log_progress",
    "allsol_last_log_pace",
    "allsol_last_log_gain",
    "allsol_log_slowing",
    "allsol_last_failure_depth_share",
    "allsol_last_log_settled_share",
    "pertuple_kept_share",
    "allsol_kept_share",
)


def minimal_turns(worker: Callable[[str], Minimiser], seen: Features, scale: float = 1) -> Iterator[tuple[str, float]]:
    """Turns for the caller to run on its own workers, which keep the work. After the last, `seen` has the features."""
    paces = Paces(worker, seen, scale)
    return itertools.chain(paces.opening(), paces.further())


def run_minimal_trials(network: Network, budget: Budget, scale: float = 1) -> tuple[Features, bool]:
    """On an engine of its own. Also says whether that finished the task. All features are 0 if PerTuple did."""
    engine = Engine(network, budget)
    worker = functools.cache(lambda spec: build_minimiser(spec, engine, SearchOptions()))
    seen: Features = {}
    turns = minimal_turns(worker, seen, scale)
    finisher = next((spec for spec, seconds in turns if finishes(worker(spec).run, budget, seconds)), None)
    if finisher == "pertuple":
        return dict.fromkeys(_NAMES, 0.0), True
    if finisher == "allsol":
        stages = ["allsol_last"] if seen else ["allsol", "allsol_last"]
        collections.deque(turns, maxlen=0)  # Skipping the turns that are left fills in the features.
        gain = -seen["pertuple_log_pace"]
        for stage in stages:
            seen |= {f"{stage}_log_progress": 0, f"{stage}_log_pace": 0, f"{stage}_log_gain": gain}
        seen["allsol_log_slowing"] = 0
    return {name: seen[name] for name in _NAMES}, finisher is not None
