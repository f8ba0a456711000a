import numpy as np
from numpy.typing import NDArray

from .limits import Meter
from .ragged import Ragged

def meetings(
    groups_of: Ragged, members_of: Ragged, max_edges: int, meter: Meter
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
def explore(neighbours: Ragged, meter: Meter) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
def connected_subsets(neighbours: Ragged, size: int, max_count: int, meter: Meter) -> NDArray[np.int32]: ...
def contained(
    clusters_of: Ragged, scopes_of: Ragged, anchored_at: Ragged, variable_count: int, meter: Meter
) -> NDArray[np.int32]: ...
