import numpy as np
from numpy.typing import NDArray

from .limits import Meter
from .ragged import Ragged

def find(
    scopes_of: Ragged,
    constraints_of: Ragged,
    keys_of: Ragged,
    candidates_of: Ragged,
    narrow: int,
    trivial: bool,
    max_count: int,
    meter: Meter,
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]: ...
def connect(
    scopes_of: Ragged, constraints_of: Ragged, overlaps_of: Ragged, incident_of: Ragged, meter: Meter
) -> NDArray[np.int32]: ...
