from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .clauses import Clauses
from .residuals import Residuals

class Splitter:
    def __init__(
        self,
        clauses: Clauses,
        residuals: Residuals,
        variables: Sequence[int],
        counted: NDArray[np.bool_],
        priorities: NDArray[np.float64],
        activity_weight: float,
    ) -> None: ...
