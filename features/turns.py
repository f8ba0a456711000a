"""What a short run saw. Its length is counted work, so the figures do not depend on the machine."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from portfolio.solvers import Engine, Minimiser, Solver, TreeSearch

from .summary import Features, share

PAIRED_GROUP = "paired_probe"
PROBE_SECONDS = 0.02
PROBED = {"search": "ct", "minimal": "pertuple"}


def _pruned_share(engine: Engine) -> float:
    space = sum(math.log2(domain.size) for domain in engine.network.domains)
    return 1 - share(np.log2(engine.sizes()).sum(), space)


def search_probe(solver: TreeSearch) -> Features:
    search = solver.search
    variables = len(solver.engine.network.domains)
    failure_depth = share(search.failure_depths, search.failures)
    return {
        "probe_log_nodes": math.log2(1 + search.nodes),
        "probe_log_failures": math.log2(1 + search.failures),
        "probe_failures_per_node": share(search.failures, search.nodes),
        "probe_failure_depth": failure_depth,
        "probe_failure_depth_share": share(failure_depth, variables),
        "probe_deepest_share": share(search.deepest, variables),
        "probe_log_revisions_per_node": math.log2(1 + share(solver.engine.calls, search.nodes)),
        "probe_pruned_share": _pruned_share(solver.engine),
    }


def minimal_probe(minimiser: Minimiser, engine: Engine) -> Features:
    seen = minimiser.statistics()
    searches = seen["solutions"] + seen["refutations"]
    return {
        "probe_log_nodes": math.log2(1 + minimiser.nodes),
        "probe_failures_per_node": share(seen["failures"], minimiser.nodes),
        "probe_log_solutions": math.log2(1 + seen["solutions"]),
        "probe_refuted_share": share(seen["refutations"], searches),
        "probe_log_failures_per_search": math.log2(1 + seen["failures"] / max(searches, 1)),
        "probe_unmarked_share": seen["unmarked_share"],
        "probe_pruned_share": _pruned_share(engine),
    }


def learning_probe(solver: Solver, engine: Engine) -> Features:
    """Short clauses that span few levels are the sign that learning will pay."""
    seen = defaultdict(float, solver.statistics())
    return {
        "learning_log_failures": math.log2(1 + seen["failures"]),
        "learning_failures_per_node": share(seen["failures"], solver.nodes),
        "learning_glue": seen["glue"],
        "learning_glue_per_level": share(seen["glue"], seen["deepest"]),
        "learning_clause_length": seen["clause_length"],
        "learning_clause_share": share(seen["clause_length"], len(engine.network.domains)),
    }


class Probe(NamedTuple):
    algorithm: str
    read: Callable[[Any, Engine], Features]
    """From its solver or minimiser."""


PROBES = {
    "search": {
        "probe": Probe(PROBED["search"], lambda solver, _: search_probe(solver)),
        "learning_probe": Probe("cdcl", learning_probe),
    },
    "optimise": {"learning_probe": Probe("descend", learning_probe)},
    "minimal": {"probe": Probe(PROBED["minimal"], minimal_probe)},
}
"""By task and feature group, in the order in which `auto` runs them."""
