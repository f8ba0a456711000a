import numpy as np
from numpy.typing import NDArray

from .limits import Meter

def group(
    row_count: int, given_rows: NDArray[np.int32], given_items: NDArray[np.int32], meter: Meter
) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
