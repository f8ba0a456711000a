"""Names for the array types, and the one conversion that training and prediction must share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Indexes = NDArray[np.intp]
Flags = NDArray[np.bool_]

# Well inside float32, because scikit-learn sums a column to see whether it is finite.
LARGEST_FEATURE = 1e30


def as_singles(features: ArrayLike) -> Singles:
    """Features as trees compare them: float32, finite, NaN where missing."""
    return np.clip(np.asarray(features, dtype=np.float64), -LARGEST_FEATURE, LARGEST_FEATURE).astype(np.float32)
