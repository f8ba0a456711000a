from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from .clauses import Clauses

class Sweeper:
    def __init__(self, engine: Engine, clauses: Clauses, variables: Sequence[int], work: int) -> None:
        """The variables are all those of the clauses. The engine only lends its budget."""
    def run(self) -> NDArray[np.int32]:
        """By variable, a literal equivalent to its literal 0. The backbone is left true in the clauses.

        The variable of that literal is equivalent to itself only.
        """
