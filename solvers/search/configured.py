"""The `search` algorithm: search options written into a spec, so that a model can choose among them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..catalogue.registry import build_minimiser, build_propagator, build_solver
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..core.propagator import Propagator
from .minimiser import Minimiser
from .options import SearchOptions
from .solver import Solver


def _overridden(search: SearchOptions, options: dict[str, Any]) -> SearchOptions:
    return search._replace(**{name: value for name, value in options.items() if value is not None}).validated()


def propagator(engine: Engine, constraints: Sequence[int], algorithm: Spec, **_: Any) -> Propagator:
    return build_propagator(algorithm, engine, constraints)


def solver(engine: Engine, search: SearchOptions, algorithm: Spec, **options: Any) -> Solver:
    return build_solver(algorithm, engine, _overridden(search, options))


def minimiser(engine: Engine, search: SearchOptions, algorithm: Spec, **options: Any) -> Minimiser:
    return build_minimiser(algorithm, engine, _overridden(search, options))
