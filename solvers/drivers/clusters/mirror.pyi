from collections.abc import Sequence

from ...core.engine import Engine
from ...core.propagator import Propagator

class Mirror(Propagator):
    inner: Propagator
    def __init__(self, engine: Engine, constraints: Sequence[int], inner: Propagator) -> None:
        """`inner` runs on another engine, whose network has the same variables and begins with the same constraints."""
