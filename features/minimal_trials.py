"""The paired probe of the task `minimal`: turns of PerTuple and then AllSol, on one set of marks."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from portfolio.solvers import Budget, Engine, Minimiser, Network, SearchOptions, Tabulated, build_minimiser

from .probes import finishes
from .summary import Features, log_progress, share

# PerTuple often needs this long for its first solution, before which the two do the same and nothing tells them apart.
PER_TUPLE_SECONDS = 0.3
ALL_SOLUTIONS_SECONDS = 0.06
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
)


class _Counts(NamedTuple):
    unsettled: int
    solutions: int
    refutations: int
    nodes: int
    failures: int
    failure_depths: int
    explored: float

    @classmethod
    def of(cls, minimiser: Any) -> _Counts:
        search = minimiser.search
        settled = minimiser.marks.unsettled(), search.solutions, minimiser.statistics().get("refutations", 0)
        return cls(*settled, search.nodes, search.failures, search.failure_depths, search.explored)

    def since(self, earlier: _Counts) -> _Counts:
        return _Counts(*map(operator.sub, self, earlier))


def minimal_turns(worker: Callable[[str], Minimiser], seen: Features, scale: float = 1) -> Iterator[tuple[str, float]]:
    """Turns for the caller to run on its own workers, which keep the work. After the last, `seen` has the features."""
    counts = []
    for spec, seconds in ("pertuple", PER_TUPLE_SECONDS), ("allsol", ALL_SOLUTIONS_SECONDS):
        minimiser: Any = worker(spec)
        # The first solutions mark far more than later ones, so only the second half shows the pace.
        for _ in range(2):
            yield spec, scale * seconds / 2
            counts.append(_Counts.of(minimiser))
    network = minimiser.engine.network
    tuples = sum(each.relation.count for each in network.constraints if isinstance(each, Tabulated))
    targets = tuples + sum(domain.size for domain in network.domains)
    seen.update(zip(_NAMES, _compared(counts, targets, minimiser.search.deepest), strict=True))


def _compared(counts: list[_Counts], targets: int, deepest: int) -> tuple[float, ...]:
    per_tuple_half, per_tuple, all_solutions_half, all_solutions = counts
    late = per_tuple.since(per_tuple_half)
    left, searches = 1 + per_tuple.unsettled, late.solutions + late.refutations
    settling = 1 - late.unsettled
    pace = log_progress(settling / left)
    progress = log_progress(all_solutions.explored)
    enumeration_pace = log_progress(2 * all_solutions.since(all_solutions_half).explored)
    depth = share(all_solutions.failure_depths, all_solutions.failures)
    return (
        math.log2(left),
        math.log2(left / (1 + targets)),
        pace,
        math.log2(1 + per_tuple.solutions),
        (late.refutations + 0.5) / (searches + 1),
        share(late.failures, late.nodes),
        math.log2((1 + late.failures) / (1 + searches)),
        progress,
        enumeration_pace,
        enumeration_pace - pace,
        math.log2((left - all_solutions.unsettled) / settling),
        depth,
        share(depth, deepest),
        (1 + depth) / (1 + share(late.failure_depths, late.failures)),
        math.log2(1 + all_solutions.solutions) - progress - math.log2(left),
    )


def run_minimal_trials(network: Network, budget: Budget, scale: float = 1) -> tuple[Features, bool]:
    """On an engine of its own. Also says whether that finished the task. All features are 0 if PerTuple did."""
    engine = Engine(network, budget)
    worker = functools.cache(lambda spec: build_minimiser(spec, engine, SearchOptions()))
    seen = dict.fromkeys(_NAMES, 0.0)
    finished = False
    for spec, seconds in minimal_turns(worker, seen, scale):
        finished = finished or finishes(worker(spec).run, budget, seconds)
        if finished and spec == "pertuple":
            return seen, True
    if finished:
        seen |= {"allsol_log_progress": 0, "allsol_log_pace": 0, "allsol_log_gain": -seen["pertuple_log_pace"]}
    return seen, finished
