from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .diagram import Diagram

def fault_of(
    diagram: Diagram, offsets: NDArray[np.int64], owners: NDArray[np.int32], shown: Sequence[int]
) -> str | None:
    """`owners` has the variable of each value. There must be one start more than there are kinds."""
