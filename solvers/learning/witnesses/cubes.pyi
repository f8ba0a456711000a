import numpy as np
from numpy.typing import NDArray

from .completion import Completion, Task

class CubeSearch(Task):
    settled: int
    """The scopes before this one have their bits."""
    def __init__(
        self,
        completion: Completion,
        pools: NDArray[np.int32],
        pool_of: NDArray[np.int32],
        scopes: NDArray[np.uint64],
        offsets: NDArray[np.int64],
        bits: NDArray[np.uint64],
    ) -> None:
        """A scope is at most 16 places of its pool. Its row r gives bit n of r to the variable in the nth of them.

        The witness is a solution, nothing is assumed, and the variables have both their values left.
        """
