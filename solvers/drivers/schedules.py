"""The registry's factories for the drivers that schedule other propagators."""

from __future__ import annotations

from collections.abc import Sequence

from ..catalogue.registry import build_propagator
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..core.propagator import Propagator
from .bandit import Bandit
from .repeat import Repeat
from .trigger import Trigger


def repeat(engine: Engine, constraints: Sequence[int], algorithms: Sequence[Spec]) -> Propagator:
    return Repeat(engine, [build_propagator(spec, engine, constraints) for spec in algorithms])


def trigger(
    engine: Engine, constraints: Sequence[int], strong: Spec, weak: Spec, failures: int, share: float
) -> Propagator:
    return Trigger(
        build_propagator(strong, engine, constraints), build_propagator(weak, engine, constraints), failures, share
    )


def bandit(engine: Engine, constraints: Sequence[int], algorithms: Sequence[Spec], exploration: float) -> Propagator:
    return Bandit(engine, [build_propagator(spec, engine, constraints) for spec in algorithms], exploration)
