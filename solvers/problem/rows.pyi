from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .domain import Domain

def index_rows(
    rows: NDArray[np.signedinteger[Any]], targets: Sequence[int], domains: Sequence[Domain]
) -> NDArray[np.int32]:
    """Turn values into indexes and stars into -1, folding column i into `targets[i]`. Rows that cannot hold go."""

def is_ascending(rows: NDArray[np.int32]) -> bool:
    """Whether the rows are in strict lexicographic order."""

def value_masks(tuples: NDArray[np.int32], sizes: Sequence[int]) -> NDArray[np.uint64]:
    """For each value of each position in turn, the bit set of the tuples that hold it."""

def has_row(rows: NDArray[np.signedinteger[Any]], scope: Sequence[int], values: Sequence[int]) -> bool: ...
def row_keys(rows: NDArray[np.int32], positions: Sequence[int], radixes: Sequence[int]) -> NDArray[np.int64]: ...
def marked_cells(rows: NDArray[np.int32], sizes: Sequence[int], mark: bool) -> NDArray[np.bool_]: ...
def true_cells(dense: NDArray[np.bool_], sizes: Sequence[int]) -> NDArray[np.int32]: ...
def bit_matrices(
    dense: NDArray[np.bool_], height: int, width: int
) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]: ...
def column_counts(rows: NDArray[np.int32], position: int, size: int, start: int, step: int) -> NDArray[np.int64]: ...
def dense_counts(dense: NDArray[np.bool_], size: int, stride: int) -> NDArray[np.int64]: ...
def allows_equal_values(dense: NDArray[np.bool_], first: NDArray[np.int64], second: NDArray[np.int64]) -> bool: ...
def has_star(rows: NDArray[np.signedinteger[Any]]) -> bool: ...
