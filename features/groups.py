"""The groups of features. A group is computed, and paid for, as a whole."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from portfolio.solvers import Budget, Network, UsageError, plugins

from .decomposition import decomposition_features
from .inequalities import inequality_features
from .overlaps import overlap_features
from .shape import Shape
from .sizes import size_features
from .summary import Features, rounded
from .values import value_features

GROUPS: dict[str, Callable[[Shape], Features]] = {
    "sizes": size_features,
    "values": value_features,
    "overlaps": overlap_features,
    "decomposition": decomposition_features,
    "inequalities": inequality_features,
}
INVARIANT_GROUPS = ("sizes", "values", "overlaps")
"""Those that no reordering or renaming changes."""


def all_groups() -> list[str]:
    """Those of installed extensions too."""
    plugins.load_installed()
    return list(GROUPS)


def measure(network: Network, groups: Iterable[str] = INVARIANT_GROUPS, budget: Budget | None = None) -> Features:
    shape = Shape(network, budget or Budget())
    features: Features = {}
    for group in groups:
        if group not in GROUPS and group not in all_groups():
            raise UsageError(f"there is no feature group {group!r} (there are: {', '.join(GROUPS)})")
        shape.budget.check()
        features |= GROUPS[group](shape)
    return rounded(features)
