"""What solving, counting and minimising share: the tree, and the searches on it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...catalogue.registry import resolve
from ...catalogue.spec import Spec
from ...core.propagator import Propagator
from ...lowering.network import Tabulated
from ..backtracking import Backtracking
from ..guidance import Guidance, GuidedValues
from ..options import VALUE_ORDERS, VARIABLE_ORDERS, SearchOptions
from .clusters import DECOMPOSITION_WORK, ClusterTree, merged_tree
from .rooted import RootedTree
from .subtrees import Subtrees

FIRST_TURN = 2000
FAILURES_PER_CLUSTER = 20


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

    return merged_tree(propagator.engine, affordable, max_work)


class Walk:
    """The engine must be at the propagator's fixpoint."""

    def __init__(
        self,
        propagator: Propagator,
        tree: ClusterTree,
        search: SearchOptions,
        options: TreeOptions,
        guidance: Guidance | None = None,
    ) -> None:
        engine = propagator.engine
        promises = resolve(options.algorithm)[0]
        separable = np.zeros(len(engine.network.domains), dtype=np.uint8)
        separable[[variable for variable, count in Counter(chain(*tree.variables)).items() if count == 1]] = True
        for constraint in engine.network.constraints:
            # Only GAC promises that every value left to a constraint's last variable satisfies it.
            if not promises.gac or not isinstance(constraint, Tabulated):
                separable[list(constraint.scope)] = False
        self.tree = tree
        # Under a local propagator, nothing crosses a separator that is assigned.
        self._local = promises.local
        values = VALUE_ORDERS[search.values](engine)
        self.subtrees = Subtrees(
            propagator,
            tree,
            VARIABLE_ORDERS[search.order](engine, tree.variables[tree.main]),
            GuidedValues(guidance, values) if guidance else values,
            separable,
            cache_bytes=int(min(options.cache * 2**20, (engine.budget.memory or math.inf) / 4)),
            local=self._local,
            witness=options.witness,
            d_way=search.branching == "d-way",
        )
        restarts = search.restart_policy
        self.rooted = RootedTree(self.subtrees, tree, restarts=restarts, last_conflict=search.last_conflict)
        self._build_rival = partial(search.backtracking, propagator)
        self._takes_turns = restarts != "none" and len(tree.variables) > 2
        self._turn = FIRST_TURN + FAILURES_PER_CLUSTER * len(tree.variables)
        self._rival: Backtracking | None = None
        self._rival_is_due = False

    def _first_solution(self, whole: bool, max_failures: int | None) -> bool | None:
        """A small hard core that spans clusters defeats their order, so plain search gets a third of the failures."""
        if not self._takes_turns:
            return self.rooted.next_solution(whole, max_failures)
        end = 2**62 if max_failures is None else self._failures() + max_failures
        found = None
        while found is None and (left := end - self._failures()) > 0:
            if not self._rival_is_due:
                owed = self._turn - self.rooted.search.failures
                found = self.rooted.next_solution(whole, min(owed, left))
            else:
                self._rival = self._rival or self._build_rival()
                self._rival.failure_limit = min(self._turn // 2, self._rival.failures + left)
                found = self._rival.next_solution()
                self._turn *= 2
            self._rival_is_due = found is None and not self._rival_is_due
        return found

    def _failures(self) -> int:
        return self.rooted.search.failures + (self._rival.failures if self._rival else 0)

    def is_satisfiable(self, max_failures: int | None = None) -> bool | None:
        """Comes back to the level where it began. None if it gave up; once it says True, ask no more."""
        found = self._first_solution(False, max_failures)
        if found and self._rival and self._rival.solutions:
            self._rival.abandon()
        elif found:
            self.rooted.return_to_base()
        return found

    def next_solution(self) -> bool:
        """Whichever search finds the first solution finds the rest."""
        if self._rival and self._rival.solutions:
            self._rival.failure_limit = 2**62
            return bool(self._rival.next_solution())
        if self.rooted.search.solutions:
            return bool(self.rooted.next_solution(True, None))
        return bool(self._first_solution(True, None))

    @property
    def has_found(self) -> bool:
        return bool(self.rooted.search.solutions or (self._rival and self._rival.solutions))

    def answer(self) -> bool:
        """Look for a first solution, even if it has found one before it was told to `forget`."""
        return bool(self._first_solution(True, None))

    def forget(self) -> None:
        """Go back to the base, and drop all that holds only there."""
        self.rooted.forget(self._local)
        if self._rival:
            self._rival.abandon()

    @property
    def nodes(self) -> int:
        return self.subtrees.nodes + self.rooted.search.nodes + (self._rival.nodes if self._rival else 0)

    def statistics(self) -> dict[str, float]:
        cache = self.subtrees.cache
        return {
            "failures": self._failures(),
            "restarts": self.rooted.search.restarts,
            "plain_nodes": self._rival.nodes if self._rival else 0,
            "root_moves": self.rooted.root_moves,
            "clusters": len(self.tree.variables) - 1,
            "largest_cluster": len(self.tree.variables[self.tree.main]),
            "largest_separator": max(map(len, self.tree.separators)),
            "cache_stores": cache.stored,
            "cache_hits": cache.hits,
            "cache_evictions": cache.evictions,
        }
