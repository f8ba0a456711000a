"""Choose between two algorithms by the density of the primal graph."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..catalogue.registry import build_minimiser, build_propagator, build_solver
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..core.propagator import Propagator
from ..search.minimiser import Minimiser
from ..search.options import SearchOptions
from ..search.solver import Solver
from ..structure import TooLarge, primal_graph


def _chosen(engine: Engine, constraints: Sequence[int] | None, sparse: Spec, dense: Spec, threshold: float) -> Spec:
    scopes = engine.network.scopes if constraints is None else [engine.network.scopes[n] for n in constraints]
    variables = {variable for scope in scopes for variable in scope}
    most = math.floor(round(threshold * math.comb(len(variables), 2), 6))
    try:
        primal_graph(scopes, max(variables, default=0) + 1, max_edges=most, budget=engine.budget)
    except TooLarge:
        return dense
    return sparse


def propagator(engine: Engine, constraints: Sequence[int], **options: Any) -> Propagator:
    return build_propagator(_chosen(engine, constraints, **options), engine, constraints)


def solver(engine: Engine, search: SearchOptions, **options: Any) -> Solver:
    return build_solver(_chosen(engine, None, **options), engine, search)


def minimiser(engine: Engine, search: SearchOptions, **options: Any) -> Minimiser:
    return build_minimiser(_chosen(engine, None, **options), engine, search)
