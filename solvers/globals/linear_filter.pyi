from collections.abc import Sequence

from ..core.engine import Engine
from ..core.filters import Filter

class LinearFilter(Filter):
    def __init__(self, engine: Engine, number: int, coefficients: Sequence[int], lowest: int, highest: int) -> None: ...

class SumWithin(LinearFilter): ...
class SumOutside(LinearFilter): ...
