from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from .lists import ListFilter

class OccurrenceFilter(ListFilter):
    def __init__(
        self, engine: Engine, number: int, masks: Sequence[NDArray[np.uint64]], tallies: Sequence[tuple[int, int, int]]
    ) -> None: ...
