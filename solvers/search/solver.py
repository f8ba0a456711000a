"""What `solve` and `count` ask of an algorithm, and the plain way to do it: search under a propagator."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.propagator import Propagator
from .backtracking import Backtracking
from .options import SearchOptions

Assignment: TypeAlias = NDArray[np.int32]
"""A value index for each variable of the engine's network."""


class Solver(ABC):
    """Serves one of its three questions. Each raises Stopped when the budget is spent.

    A `solve` that was stopped leaves the engine at the depth where it began, and may be called again to go on. Other
    solvers may use the engine in between, so what it leaves deleted there must be in no solution.
    """

    @property
    @abstractmethod
    def nodes(self) -> int:
        """Assignments tried so far."""

    @property
    @abstractmethod
    def counted(self) -> int:
        """A lower bound on the number of solutions, for a `count` that was stopped."""

    @abstractmethod
    def solutions(self) -> Iterator[Assignment]: ...

    @abstractmethod
    def count(self) -> int: ...

    def solve(self) -> Assignment | None:
        return next(self.solutions(), None)

    def statistics(self) -> dict[str, float]:
        return {}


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
