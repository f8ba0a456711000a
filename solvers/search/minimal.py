"""`pertuple` and `allsol` for `minimal`, from the registry's options."""

from __future__ import annotations

from ..catalogue.registry import build_propagator
from ..catalogue.spec import Spec
from ..core.engine import Engine
from .marking import AllSol as AllSol
from .marking import PerTuple as PerTuple
from .minimiser import Minimiser
from .options import SearchOptions


def per_tuple(
    engine: Engine, search: SearchOptions, under: str | Spec = "ct", supports: str | None = None
) -> Minimiser:
    """`supports` serves only the propagator of the same name, as its entry declares."""
    return PerTuple(build_propagator(under, engine), search)


def all_solutions(
    engine: Engine, search: SearchOptions, under: str | Spec = "ct", supports: str | None = None
) -> Minimiser:
    return AllSol(build_propagator(under, engine), search)
