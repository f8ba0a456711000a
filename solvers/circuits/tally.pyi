import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from .clauses import Clauses

class Tally: ...

class Counts(Tally):
    def __init__(self, engine: Engine, clauses: Clauses, counted: NDArray[np.bool_]) -> None: ...
    def total(self, depth: int) -> int:
        """Of the finished branches at this depth of the search."""
    def product(self, depth: int) -> int:
        """Of the finished parts of the branch that is open there."""
