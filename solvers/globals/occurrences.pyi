from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from .lists import ListFilter

_Masks: TypeAlias = Sequence[NDArray[np.uint64]]
"""For each item, rows of a word's number and the counted values in it."""
_Tally: TypeAlias = tuple[int, int, int]
"""The variable that equals a count or -1, and the count's lowest and highest."""

class CountFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, masks: _Masks, tally: _Tally) -> None: ...

class CardinalityFilter(ListFilter):
    def __init__(
        self,
        engine: Engine,
        number: int,
        masks: _Masks,
        owners: Sequence[NDArray[np.int32]],
        integers: Sequence[int],
        tallies: Sequence[_Tally],
        holders: Sequence[int],
    ) -> None:
        """`owners` has, for each item, the tally of each counted value. `holders` is how many items have each."""
