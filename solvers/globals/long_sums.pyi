from collections.abc import Sequence

from ..core.engine import Engine
from ..core.propagator import Propagator

class LongSums(Propagator):
    def __init__(self, engine: Engine, numbers: Sequence[int]) -> None:
        """The constraints are `Linear`, and none is a disequation."""
