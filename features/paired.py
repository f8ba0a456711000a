"""Both algorithms of a two-way choice, tried for the same counted work.

How far each got, and above all which got further, means the same in every family of problems.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from portfolio.solvers import Budget, Engine, Network, SearchOptions, TreeSearch, build_minimiser, build_solver

from .probes import finishes
from .summary import Features, log2, share

PAIRED_GROUP = "paired_probe"
TRIAL_SECONDS = {"search": 0.08, "minimal": 0.04}
SET_UP_SECONDS = 0.1
_NAMES = {
    "search": (
        "gac_log_pace",
        "gac_log_steadiness",
        "gac_failure_depth",
        "pwc_log_pace",
        "pwc_log_gain",
        "pwc_log_pace_gain",
        "pwc_log_node_ratio",
        "pwc_depth_ratio",
    ),
    "minimal": (
        "pertuple_log_progress",
        "allsol_log_progress",
        "allsol_log_gain",
        "log_unsettled",
        "log_solutions_per_unsettled",
    ),
}


def _log_progress(explored: float) -> float:
    return log2(min(explored, 1.0))


class Finished(NamedTuple):
    """A trial that solved the problem."""

    algorithm: str
    solver: TreeSearch
    solution: list[int] | None


class _Trial(NamedTuple):
    progress: float = _log_progress(0)
    pace: float = _log_progress(0)
    nodes: int = 0
    failure_depth: float = 0
    finished: Finished | None = None


def _search(spec: str, network: Network, budget: Budget) -> _Trial:
    solver: Any = None
    # Finding the overlaps of many small tables can take longer than all the search.
    with budget.slice(SET_UP_SECONDS):
        # After a restart the same part of the tree would count again.
        solver = build_solver(spec, Engine(network, budget), SearchOptions(restarts="none"))
    if solver is None:
        return _Trial()
    search, finished = solver.search, None
    explored: list[float] = []
    for _ in range(2):
        with budget.slice(TRIAL_SECONDS["search"] / 2):
            found = solver.solve()
            finished = Finished(spec, solver, None if found is None else network.integers(found))
        if finished:
            return _Trial(0, 0, search.nodes, share(search.failure_depths, search.failures), finished)
        explored.append(search.explored)
    # A search that thrashes may have closed a large part early by luck, but it adds nothing in the second half.
    pace = _log_progress(2 * (explored[1] - explored[0]))
    return _Trial(_log_progress(explored[1]), pace, search.nodes, share(search.failure_depths, search.failures))


def _searches(network: Network, budget: Budget) -> tuple[tuple[float, ...] | None, Finished | None]:
    """On an engine each, so that the second does not gain from the first one's weights and deletions."""
    if (gac := _search("ct", network, budget)).finished:
        return None, gac.finished
    pwc = _search("pw-ct", network, budget)
    gains = pwc.progress - gac.progress, pwc.pace - gac.pace
    ratios = math.log2((1 + pwc.nodes) / (1 + gac.nodes)), (1 + pwc.failure_depth) / (1 + gac.failure_depth)
    return (gac.pace, gac.pace - gac.progress, gac.failure_depth, pwc.pace, *gains, *ratios), pwc.finished


def _minimisers(network: Network, budget: Budget) -> tuple[float, ...] | None:
    engine = Engine(network, budget)
    per_tuple: Any = build_minimiser("pertuple", engine, SearchOptions())
    unsettled = []
    # The first solutions mark far more than later ones, so only the second half shows the pace.
    for _ in range(2):
        if finishes(per_tuple.run, budget, TRIAL_SECONDS["minimal"] / 2):
            return None
        unsettled.append(1 + per_tuple.marks.unsettled())
    pace = _log_progress((1 + 2 * (unsettled[0] - unsettled[1])) / unsettled[0])
    all_solutions: Any = build_minimiser("allsol", engine, SearchOptions())
    finished = finishes(all_solutions.run, budget, TRIAL_SECONDS["minimal"])
    progress = 0.0 if finished else _log_progress(all_solutions.search.explored)
    left = math.log2(unsettled[1])
    return pace, progress, progress - pace, left, math.log2(1 + all_solutions.search.solutions) - progress - left


def run_paired_probe(
    task: str, network: Network, budget: Budget, *, easy: bool = False
) -> tuple[Features, Finished | None]:
    """The features, and the search that found the answer meanwhile, if one did.

    All are 0 if the first algorithm finishes within its trial. `easy` says that it is known to.
    """
    found, finished = None, None
    if not easy:
        found, finished = (_minimisers(network, budget), None) if task == "minimal" else _searches(network, budget)
    names = _NAMES[task]
    return dict.fromkeys(names, 0.0) if found is None else dict(zip(names, found, strict=True)), finished
