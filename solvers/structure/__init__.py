"""The shape of a problem, from its scopes alone: graphs, overlaps, triangulations and tree decompositions.

Everything is deterministic. A `budget` is polled throughout, and a `max_...` cap raises `TooLarge` when passed.
"""

from .acyclicity import JoinForest, join_forest
from .decomposition import TreeDecomposition, decompose
from .graph import (
    Graph,
    articulation_points,
    components,
    connected_subsets,
    dual_edges,
    dual_graph,
    primal_graph,
    small_components,
)
from .limits import TooLarge
from .overlaps import Subscopes, minimal_dual, subscopes
from .ragged import Ragged
from .triangulation import Triangulation, triangulate

__all__ = [
    "Graph",
    "JoinForest",
    "Ragged",
    "Subscopes",
    "TooLarge",
    "TreeDecomposition",
    "Triangulation",
    "articulation_points",
    "components",
    "connected_subsets",
    "decompose",
    "dual_edges",
    "dual_graph",
    "join_forest",
    "minimal_dual",
    "primal_graph",
    "small_components",
    "subscopes",
    "triangulate",
]
