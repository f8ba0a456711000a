"""The incremental solvers of one problem, for any number of threads."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from portfolio.solvers import Answer, Budget, Domain, Literal, Problem, Refuted, RuleFinder, Solver, core_solver

if TYPE_CHECKING:
    from portfolio.solvers import ValueFinder


class Searcher:
    """Each part is built on first use. Questions take turns, and each ends when its own `limit` is spent."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._asking, self._finding = _Borrowed(), _Borrowed()
        self._solver: Solver | None = None
        self._is_built = False
        self._value_finder: ValueFinder | None = None
        self._rule_finder: RuleFinder | None = None

    def ask(self, limit: Budget, assumptions: Sequence[Literal]) -> Answer:
        with self._asking.lent(limit):
            if not self._is_built:
                self._solver, self._is_built = core_solver(self.problem, self._asking), True
            return self._solver.ask(assumptions) if self._solver else Refuted()

    def options(self, limit: Budget, allowed: Mapping[int, Domain]) -> NDArray[np.bool_] | None:
        with self._finding.lent(limit):
            if self._value_finder is None:
                from portfolio.solvers import ValueFinder

                self._value_finder = ValueFinder(self.problem, self._finding)
            return self._value_finder.options(allowed)

    def rules(self, limit: Budget, literals: Sequence[Literal], solution: Sequence[int] | None) -> list[list[int]]:
        self._rule_finder = self._rule_finder or RuleFinder(self.problem)
        return self._rule_finder.minimal(literals, solution, limit)


class _Borrowed(Budget):
    """A solver's own budget, which stands for that of whoever is asking. So it is never spent for good."""

    def __init__(self) -> None:
        super().__init__()
        self._lock = threading.Lock()
        self._lender = Budget()

    @contextmanager
    def lent(self, lender: Budget) -> Iterator[None]:
        """To one thread at a time."""
        while not self._lock.acquire(timeout=0.05):
            lender.check()
        try:
            self._lender = lender
            lender.check()
            yield
        finally:
            self._lock.release()

    def spent(self) -> str | None:
        return self._lender.spent() or super().spent()
