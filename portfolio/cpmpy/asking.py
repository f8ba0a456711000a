"""The solver that is kept from one call to the next, for assumptions, hints and tiny problems."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from portfolio.solvers import (
    Answer,
    Budget,
    Engine,
    Found,
    Literal,
    Membership,
    Paused,
    Problem,
    Refuted,
    Solver,
    Stopped,
    UnsupportedError,
    build_solver,
    build_stated_solver,
    core_solver,
    normalise,
    resolve,
)

from ..settings import Settings
from .draft import Draft

MOST_VALUES_TO_LEARN = 2**24
"""`cdcl` learns nothing on more, and so has no cores."""


class Asker:
    """A solver takes no new constraint. But one on a single variable can be assumed from then on."""

    def __init__(self, draft: Draft, settings: Settings) -> None:
        self._draft, self._settings = draft, settings
        self._problem = draft.problem()
        self._budget = Budget(None, settings.memory)
        self._solver: Solver | None = None
        self._built = False

    def serves(self, settings: Settings) -> bool:
        unchanged = settings == self._settings and len(self._draft.domains) == len(self._problem.domains)
        added = self._draft.constraints[len(self._problem.constraints) :]
        return unchanged and not self._budget.reason and all(isinstance(each, Membership) for each in added)

    def ask(self, assumptions: Sequence[Literal], deadline: float, work: float = math.inf) -> Answer:
        """`work` is in counted seconds. Raises UnsupportedError if the solver refuses the problem."""
        added = self._draft.constraints[len(self._problem.constraints) :]
        literals = [*(Literal(each.scope[0], each.members) for each in added if isinstance(each, Membership))]
        literals += assumptions
        answer: Answer = Paused("time")
        try:
            with self._budget.slice(deadline - time.monotonic(), by_clock=True), self._budget.slice(work):
                if not self._built:
                    self._solver, self._built = self._build(self._problem), True
                answer = Refuted() if self._solver is None else self._solver.ask(literals)
        except Stopped as stop:
            return Paused(stop.reason)
        if isinstance(answer, Refuted):
            blamed = set(answer.core)
            return Refuted.by([each for each in assumptions if each in blamed])
        if isinstance(answer, Found):
            answer = Found(answer.values[: len(self._problem.names)])
            broken = [f"{each} is violated" for each in literals if answer.values[each.variable] not in each.values]
            if faults := broken or self._problem.violations(answer.values):
                raise AssertionError(f"a wrong solution was found, which is a bug: {faults[0]}")
        return answer

    def near(self, hints: Sequence[Literal], assumptions: Sequence[Literal], deadline: float) -> Answer:
        """A solution that follows the hints, less one for each conflict among them."""
        kept, firm = list(hints), set(assumptions)
        while isinstance(answer := self.ask([*assumptions, *kept], deadline), Refuted):
            if not (blamed := [each for each in answer.core if each not in firm]):
                break
            if time.monotonic() > deadline:
                return Paused("time")
            kept.remove(blamed[-1])
        return answer

    def _build(self, problem: Problem) -> Solver | None:
        """None if there is plainly no solution."""
        settings, budget = self._settings, self._budget
        algorithm, options = resolve(settings.algorithm)
        try:
            if settings.automatic:
                if sum(each.size for each in problem.domains) <= MOST_VALUES_TO_LEARN:
                    return core_solver(problem, budget)
                if not options["libraries"]:
                    raise UnsupportedError("the domains are too wide for cdcl")
                return build_stated_solver("cp-sat", problem, budget, settings.seed)
            if algorithm.stated is not None:
                return build_stated_solver(settings.algorithm, problem, budget, settings.seed)
            engine = Engine(normalise(problem, budget), budget, settings.seed)
            return build_solver(settings.algorithm, engine, settings.search)
        except Refuted:
            return None
