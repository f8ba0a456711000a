"""What can be told of a problem as stated, for next to nothing and before any network is built."""

from __future__ import annotations

from collections import Counter

from portfolio.solvers import Problem

from .summary import Features, share


def stated_features(problem: Problem) -> Features:
    classes = Counter(map(type, problem.constraints))
    # Only a global constraint has a kind, and naming their base class would load them for every table problem.
    global_count = sum(count for each, count in classes.items() if hasattr(each, "kind"))
    predicates = sum(count for each, count in classes.items() if each.__name__ == "Intension")
    total = len(problem.constraints)
    return {"global_share": share(global_count, total), "predicate_share": share(predicates, total)}
