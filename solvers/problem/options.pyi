from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_Value = TypeVar("_Value", bound=int | str)

def flagged_by_name(
    blank: dict[str, None],
    names: tuple[str, ...],
    values: list[_Value],
    offsets: NDArray[np.int64],
    flags: NDArray[np.bool_],
) -> dict[str, list[_Value]]:
    """Variable n has the values from `offsets[n]` on. `blank` has the names as keys, since a copy is quickly made."""
