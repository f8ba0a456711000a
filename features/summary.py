"""Statistics that stay finite, and that do not mistake rounding noise for data."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Features: TypeAlias = dict[str, float]
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.integer[Any]]

LOG_FLOOR = -1024.0
"""Stands for the logarithm of zero."""

_NOISE = 1e-9


class Spread(NamedTuple):
    mean: float
    sd: float
    """Of the population, so that a single value has one."""

    @property
    def cv(self) -> float:
        return share(self.sd, self.mean)


def share(part: SupportsFloat, whole: SupportsFloat) -> float:
    return float(part) / float(whole) if whole else 0.0


def rounded(features: Features) -> Features:
    """Sums in another order differ in their last digits, which must not look like a difference between problems."""
    return {name: value if isinstance(value, int) else float(f"{value:.10g}") for name, value in features.items()}


def log2(number: float) -> float:
    return max(math.log2(number), LOG_FLOOR) if number > 0 else LOG_FLOOR


def log_progress(done: float) -> float:
    """Of a share that may have been counted more than once."""
    return log2(min(done, 1.0))


def spread(values: ArrayLike, weights: ArrayLike | None = None) -> Spread:
    numbers = np.asarray(values, dtype=float)
    counts = np.ones_like(numbers) if weights is None else np.asarray(weights, dtype=float)
    mean = share((numbers * counts).sum(), counts.sum())
    sd = math.sqrt(share(((numbers - mean) ** 2 * counts).sum(), counts.sum()))
    return Spread(mean, sd if sd > _NOISE * abs(mean) else 0.0)


def spread_of_powers(logs: Floats, weights: ArrayLike | None = None) -> tuple[Spread, float]:
    """The spread of 2^logs divided by 2^shift, and the shift. Long products would underflow otherwise."""
    shift = float(logs.max(initial=-math.inf))
    if shift == -math.inf:
        return Spread(0.0, 0.0), 0.0
    return spread(np.exp2(logs - shift), weights), shift


def evenly(count: int, most: int) -> list[int]:
    """At most `most` positions, evenly spaced."""
    return list(range(count)) if count <= most else [(2 * step + 1) * count // (2 * most) for step in range(most)]
