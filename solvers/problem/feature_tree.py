"""The hierarchy of a feature model, for showing it. What it demands is among the problem's constraints."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias


class Group(NamedTuple):
    """Features under one parent. They all hold the same `Group`."""

    kind: str
    """`mandatory`, `optional`, `or`, `alternative` or `cardinality`."""
    members: tuple[int, ...]
    """The features' variable numbers."""
    fewest: int
    most: int
    """How many members a product that has the parent may have."""


class Feature(NamedTuple):
    parent: int | None
    """A variable's number, which is lower than the feature's own. None for the root."""
    group: Group | None
    """The group that it is a member of. None for the root."""
    abstract: bool
    attributes: Mapping[str, Any]
    """Booleans, numbers, text, and lists and dicts of them. A description is under `description`."""


FeatureTree: TypeAlias = tuple[Feature, ...]
"""By variable, which is the order of the file: each feature comes before all that are below it."""
