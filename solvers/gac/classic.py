"""The GAC algorithms that came before Compact-Table, each run on every table."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.engine import Engine
from ..core.filters import FilterQueue
from ..core.propagator import Propagator
from .constraint_queue import ConstraintQueue
from .gac3rm import Gac3rm
from .gac2001 import Gac2001
from .str3 import Str3
from .strbit import StrBit
from .tabular_reduction import TabularReduction


def gac2001(engine: Engine, constraints: Sequence[int], queue: str) -> Propagator:
    return ConstraintQueue(engine, queue).running(Gac2001(engine, each) for each in engine.network.tables(constraints))


def gac3rm(engine: Engine, constraints: Sequence[int]) -> Propagator:
    return FilterQueue(engine, (Gac3rm(engine, each) for each in engine.network.tables(constraints)))


def str1(engine: Engine, constraints: Sequence[int]) -> Propagator:
    return FilterQueue(engine, (TabularReduction(engine, each, False) for each in engine.network.tables(constraints)))


def str2(engine: Engine, constraints: Sequence[int]) -> Propagator:
    return FilterQueue(engine, (TabularReduction(engine, each, True) for each in engine.network.tables(constraints)))


def str3(engine: Engine, constraints: Sequence[int]) -> Propagator:
    return FilterQueue(engine, (Str3(engine, each) for each in engine.network.tables(constraints)))


def strbit(engine: Engine, constraints: Sequence[int]) -> Propagator:
    return FilterQueue(engine, (StrBit(engine, each) for each in engine.network.tables(constraints)))
