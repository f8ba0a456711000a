from collections.abc import Sequence

from .engine import Engine
from .propagator import Propagator

class Nogoods(Propagator):
    literal_count: int
    def __init__(self, engine: Engine, constraints: Sequence[int] = ()) -> None: ...
