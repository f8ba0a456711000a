import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..structure.ragged import Ragged
from .clauses import Clauses
from .tally import Tally

class Recorder(Tally):
    def __init__(
        self, engine: Engine, clauses: Clauses, faces: Ragged, places: NDArray[np.int32], most_items: int
    ) -> None: ...
    def finish(self) -> list[NDArray[np.int32]]:
        """After a search that found a solution: the nodes' kinds, starts and items. Children come first."""
