"""The paired probe of the task `search`: `ct` and `pw-ct`, tried for the same counted work.

How far each got, and above all which got further, means the same in every family of problems.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from portfolio.solvers import TreeSearch

from .summary import Features, log_progress, share

TRIAL_SECONDS = 0.08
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


class Trial(NamedTuple):
    """By default, one that never started."""

    progress: float = log_progress(0)
    pace: float = log_progress(0)
    nodes: int = 0
    failure_depth: float = 0

    @classmethod
    def of(cls, solver: TreeSearch, explored_halfway: float | None) -> Trial:
        """Without the share of the tree that it had explored halfway, the search has finished."""
        search = solver.search
        counts = search.nodes, share(search.failure_depths, search.failures)
        if explored_halfway is None:
            return cls(0, 0, *counts)
        # A search that thrashes may have closed a large part early by luck, but it adds nothing in the second half.
        return cls(log_progress(search.explored), log_progress(2 * (search.explored - explored_halfway)), *counts)


def trial_features(trials: tuple[Trial, Trial] | None) -> Features:
    """Of `ct` and `pw-ct`. All are 0 where `ct` has finished, so that there is no pair."""
    if trials is None:
        return dict.fromkeys(_NAMES, 0.0)
    gac, pwc = trials
    gains = pwc.progress - gac.progress, pwc.pace - gac.pace
    ratios = math.log2((1 + pwc.nodes) / (1 + gac.nodes)), (1 + pwc.failure_depth) / (1 + gac.failure_depth)
    values = gac.pace, gac.pace - gac.progress, gac.failure_depth, pwc.pace, *gains, *ratios
    return dict(zip(_NAMES, values, strict=True))
