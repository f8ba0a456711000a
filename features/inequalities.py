"""Features of the binary tables that forbid equal values. They depend on what the values are called."""

from __future__ import annotations

import numpy as np

from portfolio.solvers import inequalities

from .shape import Shape
from .summary import Features, share, spread


def inequality_features(shape: Shape) -> Features:
    scopes = shape.network.scopes
    found = inequalities(shape.network, range(len(scopes)))
    rivals = np.bincount([variable for number in found for variable in scopes[number]], minlength=len(shape.sizes))
    return {
        "inequality_share": share(len(found), len(scopes)),
        "inequalities_per_value": spread((rivals / shape.sizes)[rivals > 0]).mean,
    }
