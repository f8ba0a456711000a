"""What the ways to optimise share: a solver inside, to which they pass all but the search for a better solution."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..catalogue.registry import build_solver
from ..catalogue.spec import Spec
from ..core.budget import SECONDS_PER_TICK, Stopped
from ..core.engine import Engine
from ..interface import Answer, Assignment, Found, Literal, Paused, Refuted, Solver
from ..lowering.cost import Cost
from ..problem.domain import Domain
from ..search.options import SearchOptions

SECONDS_PER_QUESTION = 5e-5
SECONDS_PER_ITEM = 3e-7
"""What Python spends on a question, and on each of its assumptions and variables. Slices must count that too."""


class Attempt:
    """A question that is given up after so much counted work, or once the end of a turn has cut it short twice."""

    def __init__(self, assumptions: Sequence[Literal], seconds: float) -> None:
        self.assumptions = assumptions
        self.seconds = seconds
        self.interruptions = 0


class Optimiser(Solver):
    """The caller tightens the bound after each solution. Questions with assumptions go straight to the inner solver."""

    def __init__(self, engine: Engine, search: SearchOptions, algorithm: Spec) -> None:
        self.engine = engine
        self.inner = build_solver(algorithm, engine, search)
        self.bound: int | None = None
        self.best: Sequence[int] = ()
        """The last hint, or its own last solution."""
        self._started: Solver | None = None
        self._uncounted = 0.0

    @abstractmethod
    def _improve(self, cost: Cost) -> Found | Refuted:
        """As `ask` with no assumptions, but it raises Stopped."""

    def ask(self, assumptions: Sequence[Literal] = ()) -> Answer:
        cost = self.engine.network.cost
        try:
            # What is found out within a caller's level would not outlast it.
            if assumptions or cost is None or not cost.variables or self.engine.depth:
                return self.inner.ask(assumptions)
            answer = self._improve(cost)
        except Stopped as stop:
            return Paused(stop.reason)
        finally:
            self.handed_to = self.inner.handed_to
            self._prove(self.inner.least_cost)
        if isinstance(answer, Found):
            self.best = list(answer.values)
        else:
            self._prove(cost.highest + 1)
        return answer

    def _prove(self, least: int | None) -> None:
        if least is not None:
            least = least if self.least_cost is None else max(least, self.least_cost)
            self.least_cost = least if self.bound is None else min(least, self.bound)

    def _charge(self, seconds: float) -> None:
        """Count work that Python has done. The next poll sees whether that has spent the slice."""
        ticks, self._uncounted = divmod(self._uncounted + seconds, SECONDS_PER_TICK)
        for _ in range(int(ticks)):
            with suppress(Stopped):
                self.engine.budget.tick()

    def _ask(self, solver: Solver, assumptions: Sequence[Literal] = ()) -> Found | Refuted:
        self._charge(SECONDS_PER_QUESTION + SECONDS_PER_ITEM * (len(assumptions) + len(self.engine.network.domains)))
        answer = solver.ask(assumptions)
        if isinstance(answer, Paused):
            raise Stopped(answer.reason)
        return answer

    def _start(self, solver: Solver) -> None:
        """An attempt may be too short for setting up and the first propagation, which this question brings about."""
        if self._started is not solver:
            self._ask(solver, [Literal(0, Domain(()))])
            self._started = solver

    def _try(self, solver: Solver, attempt: Attempt) -> Found | Refuted | None:
        """None if it is given up."""
        budget = self.engine.budget
        self._start(solver)
        budget.check()
        try:
            with budget.slice(attempt.seconds):
                return self._ask(solver, attempt.assumptions)
        except Stopped:
            attempt.interruptions += 1
            if attempt.interruptions < 2:
                raise
        return None

    def tighten(self, bound: int) -> None:
        self.inner.tighten(bound)
        self.bound = bound if self.bound is None else min(bound, self.bound)

    def hint(self, solution: Sequence[int]) -> None:
        self.inner.hint(solution)
        if list(self.best[: len(solution)]) != list(solution):
            self.best = list(solution)

    @property
    def nodes(self) -> int:
        return self.inner.nodes

    @property
    def counted(self) -> int:
        return self.inner.counted

    def solutions(self) -> Iterator[Assignment]:
        try:
            yield from self.inner.solutions()
        finally:
            self.handed_to = self.inner.handed_to

    def count(self) -> int:
        try:
            return self.inner.count()
        finally:
            self.handed_to = self.inner.handed_to

    def solve(self) -> Assignment | None:
        return self.inner.solve()

    def statistics(self) -> dict[str, float]:
        return self.inner.statistics()

    def close(self) -> None:
        self.inner.close()
