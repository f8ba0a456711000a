"""An irredundant sum of products for a truth table (Morreale, 1970; Minato, 1992)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray


class _TooMany(Exception):
    pass


def cover(truths: NDArray[np.bool_], width: int, most: int) -> list[tuple[int, ...]] | None:
    """Cubes, with -1 for either value, whose union is the true cells. None if that takes more than `most`."""
    cubes: list[tuple[int, ...]] = []

    def between(needed: int, allowed: int, prefix: tuple[int, ...]) -> int:
        """Add cubes that start with the prefix, and return the cells that they cover."""
        if not needed:
            return 0
        cells = 1 << (width - len(prefix))
        if allowed == (1 << cells) - 1:
            if len(cubes) == most:
                raise _TooMany
            cubes.append(prefix + (-1,) * (width - len(prefix)))
            return allowed
        half = cells // 2
        needed_high, needed_low = needed >> half, needed & ((1 << half) - 1)
        allowed_high, allowed_low = allowed >> half, allowed & ((1 << half) - 1)
        low = between(needed_low & ~allowed_high, allowed_low, (*prefix, 0))
        high = between(needed_high & ~allowed_low, allowed_high, (*prefix, 1))
        both = between((needed_low & ~low) | (needed_high & ~high), allowed_low & allowed_high, (*prefix, -1))
        return (high | both) << half | low | both

    table = int.from_bytes(np.packbits(truths, bitorder="little").tobytes(), "little")
    try:
        between(table, table, ())
    except _TooMany:
        return None
    return cubes
