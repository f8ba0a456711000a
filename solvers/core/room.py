"""Refusing an algorithm whose structures would not fit, before they are built."""

from __future__ import annotations

import os
from pathlib import Path

from ..errors import UnsupportedError
from .budget import Budget, resident_bytes

MOST_ITEMS = 2**30 - 1
"""Of arcs, rows or triangles: queues number them in 32 bits."""

MOST_WITNESSED_VALUES = 2**16
"""A stored witness takes 16 bits."""

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def _machine_bytes() -> int:
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for path in _CONTAINER_LIMITS:
        try:
            limits.append(int(Path(path).read_text()))
        except (OSError, ValueError):
            continue
    return min(limits)


def _written(size: float) -> str:
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / 2**20:,.0f} MiB"


def require_room(name: str, budget: Budget, size: int, items: int, advice: str) -> None:
    if size <= 2**20:
        return
    # Without a limit of the user's, a quarter of the machine is left to everything else.
    limit = budget.memory
    room = max(0, _machine_bytes() * 3 // 4 - resident_bytes() if limit is None else limit - budget.used_bytes())
    if size > room:
        raise UnsupportedError(
            f"{name} would need {_written(size)} of memory, but there is room for {_written(room)}; {advice}"
        )
    if items > MOST_ITEMS:
        raise UnsupportedError(f"{name} would queue {items:,} items, past its limit of {MOST_ITEMS:,}; {advice}")
