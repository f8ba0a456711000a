"""Both algorithms of a two-way choice, tried for the same counted work.

How far each got, and above all which got further, means the same in every family of problems.
"""

from __future__ import annotations

import math
from typing import Any

from portfolio.solvers import Budget, Engine, Network, SearchOptions, build_minimiser, build_solver

from .probes import finishes
from .summary import Features, log2

PAIRED_GROUP = "paired_probe"
TRIAL_SECONDS = 0.04
SET_UP_SECONDS = 0.1
_NAMES = {
    "search": ("gac_log_progress", "pwc_log_progress", "pwc_log_gain", "pwc_log_node_ratio", "pwc_depth_ratio"),
    "minimal": (
        "pertuple_log_progress",
        "allsol_log_progress",
        "allsol_log_gain",
        "log_unsettled",
        "log_solutions_per_unsettled",
    ),
}


def _log_progress(share: float) -> float:
    return log2(min(share, 1.0))


def _search(spec: str, network: Network, budget: Budget) -> tuple[float, float, float] | None:
    """Log progress, nodes and the depth of failures; or None if it finished."""
    solver: Any = None
    # Finding the overlaps of many small tables can take longer than all the search.
    with budget.slice(SET_UP_SECONDS):
        # After a restart the same part of the tree would count again.
        solver = build_solver(spec, Engine(network, budget), SearchOptions(restarts="none"))
    if solver is None:
        return _log_progress(0), 1, 1
    if finishes(solver.solve, budget, TRIAL_SECONDS):
        return None
    search = solver.search
    return _log_progress(search.explored), 1 + search.nodes, 1 + search.failure_depths / max(search.failures, 1)


def _searches(network: Network, budget: Budget) -> tuple[float, ...] | None:
    """On an engine each, so that the second does not gain from the first one's weights and deletions."""
    if (first := _search("ct", network, budget)) is None:
        return None
    (gac, gac_nodes, gac_depth), (pwc, pwc_nodes, pwc_depth) = first, _search("pw-ct", network, budget) or (0, 1, 1)
    return gac, pwc, pwc - gac, math.log2(pwc_nodes / gac_nodes), pwc_depth / gac_depth


def _minimisers(network: Network, budget: Budget) -> tuple[float, ...] | None:
    engine = Engine(network, budget)
    per_tuple: Any = build_minimiser("pertuple", engine, SearchOptions())
    unsettled = []
    # The first solutions mark far more than later ones, so only the second half shows the pace.
    for _ in range(2):
        if finishes(per_tuple.run, budget, TRIAL_SECONDS / 2):
            return None
        unsettled.append(1 + per_tuple.marks.unsettled())
    pace = _log_progress((1 + 2 * (unsettled[0] - unsettled[1])) / unsettled[0])
    all_solutions: Any = build_minimiser("allsol", engine, SearchOptions())
    finished = finishes(all_solutions.run, budget, TRIAL_SECONDS)
    progress = 0.0 if finished else _log_progress(all_solutions.search.explored)
    left = math.log2(unsettled[1])
    return pace, progress, progress - pace, left, math.log2(1 + all_solutions.search.solutions) - progress - left


def paired_probe(task: str, network: Network, budget: Budget, *, easy: bool = False) -> Features:
    """All are 0 if the first algorithm finishes within its trial. `easy` says that it is known to."""
    found = None if easy else (_minimisers if task == "minimal" else _searches)(network, budget)
    return dict.fromkeys(_NAMES[task], 0.0) if found is None else dict(zip(_NAMES[task], found, strict=True))
