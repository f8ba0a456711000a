import numpy as np
from numpy.typing import NDArray

from .limits import Meter
from .ragged import Ragged

def cover(
    neighbours: Ragged, edges: NDArray[np.int32], max_steps: int, meter: Meter
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
