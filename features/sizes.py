"""Features that take one pass over the scopes: sizes, arities, tightness, κ and relPerVar."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from portfolio.solvers import Tabulated

from .shape import Shape
from .summary import Features, share, spread

KINDS = ("alldifferent", "linear", "element", "count", "expression")


def size_features(shape: Shape) -> Features:
    variables, constraints = len(shape.sizes), len(shape.arities)
    relations = Counter(shape.relations)
    log_tuples = np.fromiter(map(math.log2, shape.tuple_counts.tolist()), float)
    log_looseness = log_tuples - shape.log_spaces
    clauses = sum(uses for relation, uses in relations.items() if relation.space - relation.count == 1)
    log_space = float(np.log2(shape.sizes).sum())
    domains, arities, degrees = spread(shape.sizes), spread(shape.arities), spread(shape.degrees)
    tightness = spread(1 - np.exp2(log_looseness))
    kinds = Counter(
        [getattr(each, "kind", "") for each in shape.network.constraints if not isinstance(each, Tabulated)]
    )
    return {
        "kappa": share(-log_looseness.sum(), log_space) + 0.0,
        "rel_per_var_mean": degrees.mean,
        "rel_per_var_sd": degrees.sd,
        "rel_per_var_cv": degrees.cv,
        "variables": variables,
        "constraints": constraints,
        "constraints_per_variable": share(constraints, variables),
        "log_search_space": log_space,
        "log_expected_solutions": log_space + float(log_looseness.sum()),
        "domain_mean": domains.mean,
        "domain_cv": domains.cv,
        "domain_max": int(shape.sizes.max(initial=0)),
        "arity_mean": arities.mean,
        "arity_max": int(shape.arities.max(initial=0)),
        "binary_share": share(np.count_nonzero(shape.arities == 2), constraints),
        "tightness_mean": tightness.mean,
        "tightness_sd": tightness.sd,
        "log_tuples_mean": spread(log_tuples).mean,
        "log_tuples_max": float(log_tuples.max(initial=0)),
        "log_tuples_total": math.log2(1 + shape.tuple_counts.sum()),
        "clause_share": share(clauses, constraints),
        "global_share": share(constraints - len(shape.relations), constraints),
        **{f"{kind}_share": share(kinds[kind], constraints) for kind in KINDS},
    }
