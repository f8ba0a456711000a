from collections.abc import Sequence

from ..core.engine import Engine
from ..core.propagator import Propagator

class BitMatrices(Propagator):
    def __init__(self, engine: Engine, constraints: Sequence[int]) -> None: ...
