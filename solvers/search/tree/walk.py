"""What solving, counting and minimising share: the tree, and the searches on it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...catalogue.registry import resolve
from ...catalogue.spec import Spec
from ...core.propagator import Propagator
from ...problem.network import Tabulated
from ..options import VALUE_ORDERS, VARIABLE_ORDERS, SearchOptions
from .clusters import DECOMPOSITION_WORK, ClusterTree, cluster_tree
from .rooted import RootedTree
from .subtrees import Subtrees

LOCAL_FAMILIES = ("GAC", "below GAC")
"""These revise one constraint at a time, so nothing crosses a separator that is assigned."""


class TreeOptions(NamedTuple):
    algorithm: str | Spec = "ct"
    separator: int | None = None
    cache: float = 512
    witness: bool = False


def settle(propagator: Propagator) -> bool:
    """Propagate at the current level. A stop leaves nothing half done."""
    search = SearchOptions(order="lex").backtracking(propagator, variables=())
    return bool(search.next_solution())


def tree_for(
    propagator: Propagator, options: TreeOptions, exhaustive: bool, max_work: int = DECOMPOSITION_WORK
) -> ClusterTree:
    """A search for one solution loses more by a constrained variable order than one that must visit them all."""
    variable_count = len(propagator.engine.network.domains)

    def affordable(sizes: Sequence[int]) -> bool:
        if options.separator is not None:
            return len(sizes) <= options.separator
        if exhaustive:
            return len(sizes) <= 12 or sum(map(math.log2, sizes)) <= 32
        return len(sizes) <= max(4, min(variable_count // 20, 16))

    return cluster_tree(propagator.engine, affordable, max_work)


class Walk:
    """The engine must be at the propagator's fixpoint."""

    def __init__(self, propagator: Propagator, tree: ClusterTree, search: SearchOptions, options: TreeOptions) -> None:
        engine = propagator.engine
        family = resolve(options.algorithm)[0].family
        separable = np.zeros(len(engine.network.domains), dtype=np.uint8)
        separable[[variable for variable, count in Counter(chain(*tree.variables)).items() if count == 1]] = True
        for constraint in engine.network.constraints:
            # Only GAC promises that every value left to a constraint's last variable satisfies it.
            if family != "GAC" or not isinstance(constraint, Tabulated):
                separable[list(constraint.scope)] = False
        self.tree = tree
        self.subtrees = Subtrees(
            propagator,
            tree,
            VARIABLE_ORDERS[search.order](engine, tree.variables[tree.main]),
            VALUE_ORDERS[search.values](engine),
            separable,
            cache_bytes=int(min(options.cache * 2**20, (engine.budget.memory or math.inf) / 4)),
            local=family in LOCAL_FAMILIES,
            witness=options.witness,
            d_way=search.branching == "d-way",
        )
        automatic = "geometric" if search.order == "dom/wdeg" else "none"
        restarts = automatic if search.restarts == "auto" else search.restarts
        self.rooted = RootedTree(self.subtrees, tree, restarts=restarts, last_conflict=search.last_conflict)

    @property
    def nodes(self) -> int:
        return self.subtrees.nodes + self.rooted.search.nodes

    def statistics(self) -> dict[str, float]:
        cache = self.subtrees.cache
        return {
            "restarts": self.rooted.search.restarts,
            "root_moves": self.rooted.root_moves,
            "clusters": len(self.tree.variables) - 1,
            "largest_cluster": len(self.tree.variables[self.tree.main]),
            "largest_separator": max(map(len, self.tree.separators)),
            "cache_stores": cache.stored,
            "cache_hits": cache.hits,
            "cache_evictions": cache.evictions,
        }
