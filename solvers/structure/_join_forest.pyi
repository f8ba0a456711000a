import numpy as np
from numpy.typing import NDArray

from .limits import Meter
from .ragged import Ragged

def search(
    ascending_scopes: Ragged, scopes_by_variable: Ragged, meter: Meter
) -> tuple[NDArray[np.int32], NDArray[np.int32]] | None: ...
