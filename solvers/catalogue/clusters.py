"""Consistency along a tree decomposition."""

from .entry import Algorithm, Condition, Option
from .spec import Spec

MAX_WORK = 4 * 10**8

_AUTO = Condition(lambda values: values["algorithm"].name == "auto", "the algorithm auto")
_LIMITED = Condition(lambda values: _AUTO.holds(values) or bool(values["limit"] or values["search_limit"]), "a limit")
_BOLSTERED = Condition(lambda values: values["bolster"] != "none", "bolster")

ENTRIES = [
    Algorithm(
        "clusters",
        "drivers",
        summary="Runs an algorithm on each cluster of a tree decomposition, and GAC on everything, until none changes. "
        "With `auto` it makes each cluster minimal: by semijoins if it is acyclic, and else by PerTuple or AllSol, as "
        "the model advises.",
        enforces="that of its algorithm within each cluster, and GAC; with bolstering also pairwise consistency",
        cost="that of its algorithm, on each cluster that changes",
        source="Karakashian 2013",
        pays="On structured, unsatisfiable instances whose clusters have up to about 60 variables.",
        options=(
            Option("algorithm", Spec, "auto", "what to run on a cluster, or auto"),
            Option(
                "bolster",
                str,
                "none",
                "redundant relations to add on the separators",
                ("none", "projection", "binary", "clique"),
            ),
            Option("queue", str, "static", "the order of visits", ("random", "static", "priority", "dynamic")),
            Option("limit", int, None, "steps for one visit; by default no limit, but 200000000 for auto", least=1),
            Option(
                "search_limit",
                int,
                None,
                "the same below the root; at most 1000000 by default for auto",
                least=1,
                idle_in=("filter", "minimal"),
            ),
            Option(
                "overrun",
                str,
                "defer",
                "put a costly cluster off until it shrinks, or skip it",
                ("defer", "skip"),
                needs=_LIMITED,
            ),
            Option(
                "trial", int, 200_000, "auto: steps of PerTuple on a cluster before the model is asked", needs=_AUTO
            ),
            Option("cap", int, 100_000, "the most tuples in an added relation", needs=_BOLSTERED),
            Option("max_work", int, MAX_WORK, "steps for the decomposition, past which plain ct runs"),
        ),
        propagator="drivers.clusters.algorithm:clusters",
        minimiser="drivers.clusters.algorithm:ClusterMinimiser",
        checks=(
            ("clusters(auto, trial=0, queue=dynamic)", "cluster minimality"),
            ("clusters(allsolfb, bolster=clique, queue=priority)", "fpwc..minimal"),
            ("clusters(perfb, limit=200)", "gac..cluster minimality"),
        ),
    ),
]
