"""The incremental solver of one problem, for any number of threads."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

from portfolio.solvers import (
    Answer,
    Budget,
    Engine,
    Literal,
    Problem,
    Refuted,
    RuleFinder,
    SearchOptions,
    Solver,
    build_solver,
    normalise,
)


class Searcher:
    """It is built on first use, and takes one question at a time. Each ends when the `limit` given with it is spent."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._lock = threading.Lock()
        self._budget = _Borrowed()

    @contextmanager
    def _turn(self, limit: Budget) -> Iterator[None]:
        while not self._lock.acquire(timeout=0.05):
            limit.check()
        try:
            self._budget.lender = limit
            limit.check()
            yield
        finally:
            self._lock.release()

    @cached_property
    def _solver(self) -> Solver | None:
        try:
            return build_solver("cdcl", Engine(normalise(self.problem, self._budget), self._budget), SearchOptions())
        except Refuted:
            return None

    def ask(self, limit: Budget, assumptions: Sequence[Literal]) -> Answer:
        with self._turn(limit):
            return self._solver.ask(assumptions) if self._solver else Refuted()

    @cached_property
    def rule_finder(self) -> RuleFinder:
        return RuleFinder(self.problem)


class _Borrowed(Budget):
    """The solver's own budget, which stands for that of whoever is asking. It is never spent for good."""

    def __init__(self) -> None:
        super().__init__()
        self.lender = Budget()

    def spent(self) -> str | None:
        return self.lender.spent() or super().spent()
