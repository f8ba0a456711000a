import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..core.filters import Filter

class ExpressionFilter(Filter):
    def __init__(
        self, engine: Engine, number: int, steps: NDArray[np.int64], seeks_supports: bool, most_cells: int = ...
    ) -> None: ...
