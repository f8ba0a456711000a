"""What the arms of one run share. An arm reads it when its turn starts, and writes to it as it finds things."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from portfolio.solvers import Budget, Problem

from .engines import Engines


class WrongSolution(AssertionError):
    pass


class Board:
    """The best checked solution and the proven bound. Deletions, nogoods, weights and marks are in `engines`."""

    def __init__(self, problem: Problem, engines: Engines, announce: Callable[[], None] | None = None) -> None:
        self.problem = problem
        self.engines = engines
        self.changed = threading.Condition()
        self.status = "UNKNOWN"
        self.settled = False
        self.stopped_by: str | None = None
        self.credited = ""
        """The arm that settled the run, or else found the best solution."""
        self.best: tuple[list[int], int] | None = None
        """A solution and its cost, which is 0 without an objective."""
        self.least_cost = 0 if problem.objective is None else problem.costing.lowest
        self.by_clock = problem.objective is not None
        """Counted work makes a run repeatable, but only the clock is fair to an optimiser or another process."""
        self.check_seconds = 0.0
        """What the last check of a solution took."""
        self._announce = announce
        self._budgets: list[Budget] = []

    def budget(self) -> Budget:
        """For a new arm. Arms that run at once each need their own slices, and are stopped when the run is settled."""
        if not self.engines.separate:
            return self.engines.budget
        with self.changed:
            self._budgets.append(budget := self.engines.budget.branch())
            if self.settled:
                budget.stop("outrun")
        return budget

    def cost(self, codes: list[int]) -> int:
        return 0 if self.problem.objective is None else self.problem.costing.cost(codes)

    def offer(self, codes: list[int], algorithm: str) -> bool:
        """Whether the solution is the best so far. It is checked against the problem as read, whoever found it."""
        started, codes = time.perf_counter(), codes[: len(self.problem.names)]
        if faults := self.problem.violations(codes) or self.engines.broken_assumptions(codes):
            raise WrongSolution(f"{algorithm} found a wrong solution, which is a bug: {faults[0]}")
        cost = self.cost(codes)
        self.check_seconds = time.perf_counter() - started
        with self.changed:
            if self.best is not None and cost >= self.best[1]:
                return False
            if cost < self.least_cost or self.status == "UNSAT":
                raise AssertionError(f"{algorithm} found a solution that another arm had ruled out, which is a bug")
            self.best, self.status, self.credited = (codes, cost), "SAT", algorithm
            if self._announce is not None:
                self._announce()
            self.prove(self.least_cost, algorithm)
        return True

    def prove(self, least_cost: int, algorithm: str) -> None:
        """No solution that is better than the best costs less."""
        with self.changed:
            self.least_cost = max(self.least_cost, least_cost)
            if self.best is not None and self.least_cost >= self.best[1]:
                self.exhaust(algorithm)

    def exhaust(self, algorithm: str) -> None:
        """There is no solution, or no better one."""
        with self.changed:
            if self.best is None:
                self.conclude("UNSAT", algorithm)
            else:
                self.least_cost = self.best[1]
                self.conclude("SAT" if self.problem.objective is None else "OPTIMAL", algorithm)

    def conclude(self, status: str, algorithm: str) -> None:
        with self.changed:
            self.status, self.stopped_by = status, None
            self.credited = self.credited if self.settled and self.credited else algorithm
            self.close()

    def stop(self, reason: str) -> None:
        with self.changed:
            if not self.settled:
                self.stopped_by = reason
            self.close()

    def close(self) -> None:
        with self.changed:
            self.settled = True
            for budget in self._budgets:
                budget.stop("outrun")
            self.changed.notify_all()
