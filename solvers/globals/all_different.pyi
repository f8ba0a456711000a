from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..core.filters import Filter

class Inequalities(Filter):
    def __init__(
        self, engine: Engine, number: int, scope: tuple[int, ...], offsets: Sequence[int], excepted: Sequence[int]
    ) -> None: ...

class Matching(Inequalities):
    def __init__(
        self,
        engine: Engine,
        number: int,
        scope: tuple[int, ...],
        offsets: Sequence[int],
        excepted: Sequence[int],
        codes: Sequence[NDArray[np.int32]],
        code_count: int,
    ) -> None: ...
