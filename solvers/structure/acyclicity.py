"""Alpha-acyclic scopes, which are those that GYO reduction removes entirely, and their join trees."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from . import _join_forest
from .limits import Meter
from .ragged import Ragged, Scopes


class JoinForest(NamedTuple):
    """All that a scope shares with those before it is in its parent."""

    order: NDArray[np.int32]
    """The scopes' positions, parents first."""
    parents: NDArray[np.int32]
    """For each place in `order`, that of its parent; -1 at a root."""


def join_forest(scopes: Scopes, *, budget: Budget | None = None) -> JoinForest | None:
    """None if the scopes are cyclic. The time is about linear in their total length."""
    rows = Ragged.of_scopes(scopes)
    if rows.items.max(initial=0) > 16 * len(rows.items):
        # A small part of a large problem must not pay for all its variables.
        rows = Ragged(rows.starts, np.unique(rows.items, return_inverse=True)[1])
    found = _join_forest.search(rows, rows.transposed(), Meter("finding a join tree", budget))
    return None if found is None else JoinForest(*found)
