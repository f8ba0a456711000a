"""What runs where a library is named but there is only a network, as for `count`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..catalogue.registry import build_solver
from ..core.engine import Engine
from ..core.propagator import Propagator
from ..gac.default import default_propagator
from ..interface import Solver
from ..search.options import SearchOptions


def to_search(engine: Engine, search: SearchOptions, **_: Any) -> Solver:
    solver = build_solver("ct", engine, search)
    solver.handed_to = "ct"
    return solver


def to_propagator(engine: Engine, constraints: Sequence[int], **_: Any) -> Propagator:
    return default_propagator(engine, list(constraints))
