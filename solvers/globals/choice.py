"""The choice of filter for allDifferent."""

from __future__ import annotations

from collections.abc import Sequence

from ..catalogue.registry import build_propagator
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..core.filters import FilterQueue
from ..core.propagator import Fixpoint, Propagator
from .propagated import Distinct


def all_different(engine: Engine, constraints: Sequence[int], filter: str, under: Spec) -> Propagator:
    filters, rest = [], []
    for number in constraints:
        constraint = engine.network.constraints[number]
        if isinstance(constraint, Distinct):
            filters.append(constraint.make_filter(engine, number, matching=filter == "matching"))
        else:
            rest.append(number)
    others = build_propagator(under, engine, rest)
    return Fixpoint(engine, [others, FilterQueue(engine, filters)]) if filters else others
