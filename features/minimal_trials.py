"""The paired probe of the task `minimal`: turns of PerTuple and then AllSol, on one set of marks."""

from __future__ import annotations

import collections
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
# AllSol often starts fast and then stalls. So it gets further turns, each twice as long, while its pace is in reach.
FURTHER_TURNS = 3
LEAST_LOG_GAIN = -4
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
_LAST_NAMES = (
    "allsol_last_log_progress",
    "allsol_last_log_pace",
    "allsol_last_log_gain",
    "allsol_log_slowing",
    "allsol_last_failure_depth_share",
    "allsol_last_log_settled_share",
    "pertuple_kept_share",
    "allsol_kept_share",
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
    pace, spent = seen["allsol_log_pace"], 1
    for further in range(1, FURTHER_TURNS + 1):
        if pace - seen["pertuple_log_pace"] < LEAST_LOG_GAIN:
            break
        yield "allsol", scale * ALL_SOLUTIONS_SECONDS * 2**further
        counts.append(_Counts.of(minimiser))
        pace, spent = log_progress(counts[-1].since(counts[-2]).explored / 2**further), spent + 2**further
    last = _last_turn(counts, pace, spent * ALL_SOLUTIONS_SECONDS, seen, minimiser.search.deepest)
    seen.update(zip(_LAST_NAMES, last, strict=True))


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


def _last_turn(counts: list[_Counts], pace: float, seconds: float, early: Features, deepest: int) -> tuple[float, ...]:
    end, last = counts[-1], counts[-1].since(counts[-2])
    kept = PER_TUPLE_SECONDS / (PER_TUPLE_SECONDS + seconds)
    return (
        log_progress(end.explored * ALL_SOLUTIONS_SECONDS / seconds),
        pace,
        pace - early["pertuple_log_pace"],
        early["allsol_log_progress"] - pace,
        share(share(last.failure_depths, last.failures), deepest),
        math.log2((1 + counts[1].unsettled - end.unsettled) / (1 + counts[1].unsettled)),
        kept,
        1 - kept,
    )


def run_minimal_trials(network: Network, budget: Budget, scale: float = 1) -> tuple[Features, bool]:
    """On an engine of its own. Also says whether that finished the task. All features are 0 if PerTuple did."""
    engine = Engine(network, budget)
    worker = functools.cache(lambda spec: build_minimiser(spec, engine, SearchOptions()))
    seen: Features = {}
    turns = minimal_turns(worker, seen, scale)
    finisher = next((spec for spec, seconds in turns if finishes(worker(spec).run, budget, seconds)), None)
    if finisher == "pertuple":
        return dict.fromkeys(_NAMES + _LAST_NAMES, 0.0), True
    if finisher == "allsol":
        stages = ["allsol_last"] if seen else ["allsol", "allsol_last"]
        collections.deque(turns, maxlen=0)  # Skipping the turns that are left fills in the features.
        gain = -seen["pertuple_log_pace"]
        for stage in stages:
            seen |= {f"{stage}_log_progress": 0, f"{stage}_log_pace": 0, f"{stage}_log_gain": gain}
        seen["allsol_log_slowing"] = 0
    return seen, finisher is not None
