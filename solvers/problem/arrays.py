"""Arrays, as the names of their cells show them: `x[2][0]`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

Cells: TypeAlias = dict[tuple[int, ...], int]
"""Variable numbers by index."""

_CELL = re.compile(r"([^][]+)((?:\[(?:0|[1-9][0-9]{0,8})\]){1,32})")


def arrays_of(names: Iterable[str]) -> dict[str, Cells]:
    """Leaves out an array whose cells disagree on the number of dimensions."""
    arrays: dict[str, Cells] = defaultdict(dict)
    for number, name in enumerate(names):
        if cell := _CELL.fullmatch(name):
            arrays[cell[1]][tuple(map(int, cell[2][1:-1].split("][")))] = number
    return {name: cells for name, cells in arrays.items() if len(set(map(len, cells))) == 1}


def shape_of(cells: Cells) -> tuple[int, ...]:
    return tuple(max(indexes) + 1 for indexes in zip(*cells, strict=True))
