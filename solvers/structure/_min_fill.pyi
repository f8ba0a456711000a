import numpy as np
from numpy.typing import NDArray

from .limits import Meter
from .ragged import Ragged

def eliminate(
    neighbours: Ragged, max_width: int, meter: Meter
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]: ...
def list_triangles(order: NDArray[np.int32], later_of: Ragged, triangles: NDArray[np.int32], meter: Meter) -> None: ...
