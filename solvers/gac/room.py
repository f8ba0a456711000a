"""Refusing a structure before it is built."""

from __future__ import annotations

import os

from ..core.budget import Budget
from ..errors import UnsupportedError

LARGEST = 2**34
"""Up to this many bytes, 32 bits can number a structure's parts."""


def require_room(budget: Budget, size: int, what: str, advice: str) -> None:
    allowed = min(LARGEST, budget.memory or os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2)
    if size > allowed:
        raise UnsupportedError(f"{what} would take {size >> 20:,} MiB, and {allowed >> 20:,} MiB fit; {advice}")
    budget.reserve(size)
