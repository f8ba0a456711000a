"""Features of the binary tables that forbid equal values. They depend on what the values are called."""

from __future__ import annotations

from itertools import chain

import numpy as np

from portfolio.solvers import inequalities

from .shape import Shape
from .summary import Features, share, spread


def inequality_features(shape: Shape) -> Features:
    scopes = shape.network.scopes
    found = inequalities(shape.network, range(len(scopes)))
    ends = np.fromiter(chain.from_iterable(map(scopes.__getitem__, found)), np.intp)
    rivals = np.bincount(ends, minlength=len(shape.sizes))
    return {
        "inequality_share": share(len(found), len(scopes)),
        "inequalities_per_value": spread((rivals / shape.sizes)[rivals > 0]).mean,
    }
