"""The plain way to solve and count: search under a propagator."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..core.propagator import Propagator
from ..interface import Assignment as Assignment
from ..interface import Solver as Solver
from .backtracking import Backtracking
from .options import SearchOptions


class TreeSearch(Solver):
    def __init__(self, propagator: Propagator, options: SearchOptions) -> None:
        self.engine = propagator.engine
        self.search: Backtracking = options.backtracking(propagator)
        self._options = options
        self._free_choices = 1

    @property
    def nodes(self) -> int:
        return self.search.nodes

    @property
    def counted(self) -> int:
        return self.search.solutions * self._free_choices

    def solutions(self) -> Iterator[Assignment]:
        while self.search.next_solution():
            yield self.engine.first_values()

    def count(self) -> int:
        constrained = {variable for scope in self.engine.network.scopes for variable in scope}
        sizes = self.engine.sizes().tolist()
        self._free_choices = math.prod(size for variable, size in enumerate(sizes) if variable not in constrained)
        if self._free_choices > 1:
            self.search = self._options.backtracking(self.search.propagator, sorted(constrained))
        self.search.exhaust()
        return self.counted

    def statistics(self) -> dict[str, float]:
        search = self.search
        return {"failures": search.failures, "restarts": search.restarts, "deepest": search.deepest}
