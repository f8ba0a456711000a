from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .domain import Domain

def index_rows(rows: NDArray[np.int64], targets: Sequence[int], domains: Sequence[Domain]) -> NDArray[np.int32]:
    """Turn values into indexes and stars into -1, folding column i into `targets[i]`. Rows that cannot hold go."""

def is_ascending(rows: NDArray[np.int32]) -> bool:
    """Whether the rows are in strict lexicographic order."""

def value_masks(tuples: NDArray[np.int32], sizes: Sequence[int]) -> NDArray[np.uint64]:
    """For each value of each position in turn, the bit set of the tuples that hold it."""
