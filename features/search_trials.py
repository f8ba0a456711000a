"""The paired probe of the task `search`: `ct` and `pw-ct`, tried for the same counted work.

How far each got, and above all which got further, means the same in every family of problems.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from portfolio.solvers import Budget, Engine, Network, SearchOptions, TreeSearch, build_solver

from .summary import Features, log_progress, share

TRIAL_SECONDS = 0.08
SET_UP_SECONDS = 0.1
_NAMES = (
    "gac_log_pace",
    "gac_log_steadiness",
    "gac_failure_depth",
    "pwc_log_pace",
    "pwc_log_gain",
    "pwc_log_pace_gain",
    "pwc_log_node_ratio",
    "pwc_depth_ratio",
)


class Finished(NamedTuple):
    """A trial that solved the problem."""

    algorithm: str
    solver: TreeSearch
    solution: list[int] | None


class _Trial(NamedTuple):
    progress: float = log_progress(0)
    pace: float = log_progress(0)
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
        with budget.slice(TRIAL_SECONDS / 2):
            found = solver.solve()
            finished = Finished(spec, solver, None if found is None else network.integers(found))
        if finished:
            return _Trial(0, 0, search.nodes, share(search.failure_depths, search.failures), finished)
        explored.append(search.explored)
    # A search that thrashes may have closed a large part early by luck, but it adds nothing in the second half.
    pace = log_progress(2 * (explored[1] - explored[0]))
    return _Trial(log_progress(explored[1]), pace, search.nodes, share(search.failure_depths, search.failures))


def _is_simple_graph(network: Network) -> bool:
    scopes = network.scopes
    return all(len(scope) <= 2 for scope in scopes) and len(set(map(frozenset, scopes))) == len(scopes)


def _searches(network: Network, budget: Budget) -> tuple[tuple[float, ...] | None, Finished | None]:
    """On an engine each, so that the second does not gain from the first one's weights and deletions."""
    if (gac := _search("ct", network, budget)).finished:
        return None, gac.finished
    # Where no two constraints can overlap, the second search would repeat the first node for node.
    pwc = gac if _is_simple_graph(network) else _search("pw-ct", network, budget)
    gains = pwc.progress - gac.progress, pwc.pace - gac.pace
    ratios = math.log2((1 + pwc.nodes) / (1 + gac.nodes)), (1 + pwc.failure_depth) / (1 + gac.failure_depth)
    return (gac.pace, gac.pace - gac.progress, gac.failure_depth, pwc.pace, *gains, *ratios), pwc.finished


def run_search_trials(network: Network, budget: Budget, *, easy: bool = False) -> tuple[Features, Finished | None]:
    """The features, and the search that found the answer meanwhile, if one did.

    All are 0 if `ct` finishes within its trial. `easy` says that it is known to.
    """
    found, finished = (None, None) if easy else _searches(network, budget)
    return dict.fromkeys(_NAMES, 0.0) if found is None else dict(zip(_NAMES, found, strict=True)), finished
