from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...interface import Literal
from .completion import Completion, Task

class ValueSearch(Task):
    def __init__(self, completion: Completion, variable_count: int, recalled: int) -> None:
        """For the values of the first so many variables. It keeps about `recalled` changes, and assumes nothing yet."""
    def ask(self, assumptions: Sequence[Literal]) -> None:
        """Begin another question, with nothing seen."""
    def seen(self) -> NDArray[np.bool_]:
        """For each value of the network, variable by variable."""
