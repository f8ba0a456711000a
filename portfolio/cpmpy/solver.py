"""CPMpy's `SolverInterface`, over `solve`, `solutions` and a solver that is asked many times."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib import metadata
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables

from portfolio.solvers import (
    Answer,
    Budget,
    Constraint,
    Domain,
    Found,
    Literal,
    Membership,
    Objective,
    Paused,
    Problem,
    Refuted,
    UnsupportedError,
)
from portfolio.solvers import global_constraints as stated

from ..auto.board import Board
from ..results import SolveResult
from ..running import SolveRun
from ..settings import Settings
from . import natives
from .asking import Asker
from .translation import Translator

NAME = "portfolio"
STATUSES = {
    "SAT": ExitStatus.FEASIBLE,
    "OPTIMAL": ExitStatus.OPTIMAL,
    "UNSAT": ExitStatus.UNSATISFIABLE,
    "UNKNOWN": ExitStatus.UNKNOWN,
}
OWN_WORDS = {"timeout": "time_limit", "assume": "assumptions", "on_solution": "display"}
TINY_CONSTRAINTS, TINY_VALUES, TINY_SECONDS = 100, 1000, 0.01
HINT_SECONDS = 5.0
HINT_SHARE = 0.25
"""Of the time limit: the most that is spent on making a solution of the hints."""


class _WarmRun(SolveRun):
    """Every arm starts from a known solution."""

    start: list[int] | None = None

    def open(self, task: str, separate: bool = False) -> Board:
        board = super().open(task, separate)
        if self.start is not None:
            board.offer(self.start, "hint")
        return board


class CPM_portfolio(SolverInterface):  # type: ignore[misc]
    """`solve` and `solveAll` take the keyword arguments of `portfolio.solve`. A subsolver is an algorithm's spec."""

    supported_global_constraints = natives.NAMES
    supported_reified_global_constraints = frozenset({"xor", "ite", "indomain", *natives.TABLES, *natives.AUTOMATA})

    @staticmethod
    def supported() -> bool:
        return True

    @staticmethod
    def version() -> str:
        return metadata.version("csp-portfolio")

    def __init__(self, cpm_model: Any = None, subsolver: str | None = None) -> None:
        self.result: SolveResult | None = None
        """Of the last call, with its bound and timeline. None if the kept solver answered."""
        self._algorithm = Settings.of({"algorithm": subsolver or "auto"}).algorithm
        self._translator = Translator()
        self._objective: Objective | None = None
        self._hints: list[tuple[Any, int]] = []
        self._asker: Asker | None = None
        self._core: list[Any] | None = None
        super().__init__(name=NAME, cpm_model=cpm_model)

    @property
    def native_model(self) -> Problem:
        """As it stands now, for `portfolio.count`, `minimal` or `write`."""
        return self._translator.draft.problem(self._objective)

    def solver_var(self, cpm_var: Any) -> Any:
        return self._translator.term(cpm_var)

    def add(self, cpm_expr: Any) -> CPM_portfolio:
        constraints = self.transform(cpm_expr)
        self._declare(cpm_expr)
        self._translator.post(constraints)
        return self

    def _declare(self, given: Any) -> None:
        """Also those variables that no constraint of ours will have."""
        for variable in get_variables(given):
            self.user_vars.add(variable)
            self._translator.variable(variable)

    def objective(self, expr: Any, minimize: bool = True) -> None:
        if not isinstance(expr, Expression) and getattr(expr, "name", None) == "floatsum":
            raise NotSupportedError("portfolio computes with integers only, so it takes no FloatSum")
        self._declare(expr)
        self._objective = self._translator.objective(expr, maximise=not minimize)

    def has_objective(self) -> bool:
        return self._objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Values to try first, for some or all variables. They replace earlier hints."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise ValueError(f"the hint has {len(variables)} variables but {len(values)} values")
        if wrong := [each for each in variables if not isinstance(each, _NumVarImpl)]:
            raise TypeError(f"only a variable can have a hint, not {wrong[0]}")
        self._declare(variables)
        self._hints = list(zip(variables, natives.integers(values), strict=True))

    def get_core(self) -> list[Any]:
        """Assumptions of the last call that together leave no solution. Not always a minimal set."""
        assert self._core is not None, "get_core(): the last call must have found that there is no solution"
        return list(self._core)

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **options: Any,
    ) -> bool:
        """Whether a solution was found. `display` is shown at each better one."""
        began, (settings, deadline) = time.monotonic(), self._settings(time_limit, options)
        status = self._solve(settings, deadline, self._assumed(assumptions), display)
        self._conclude(status, began)
        return status in ("SAT", "OPTIMAL")

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> int:
        """The number of solutions; with an objective, of the optimal ones. The solver stays usable."""
        began, (settings, deadline) = time.monotonic(), self._settings(time_limit, options)
        if solution_limit is not None and solution_limit < 1:
            raise ValueError(f"solution_limit must be positive, not {solution_limit}")
        assumed = self._assumed(assumptions)
        further = _memberships(assumed or ())
        if (objective := self._objective) is not None:
            if (status := self._solve(settings, deadline, assumed, None)) != "OPTIMAL":
                self._take(None)
                self._conclude("UNSAT" if status == "UNSAT" else "UNKNOWN", began)
                return 0
            best = stated.Condition("eq", self.objective_value())
            further.append(stated.Sum(objective.items, objective.coefficients, best))
        self._take(None)
        run = SolveRun(self._translator.draft.problem(None, further), settings, _budget(settings, deadline))
        count = self._list(run, display, solution_limit)
        self.result, self._core = run.result, None
        if count:
            self._conclude("OPTIMAL" if run.result.complete and count != solution_limit else "SAT", began)
        else:
            self._core = list((assumed or {}).values()) if run.result.status == "UNSAT" else None
            self._conclude(run.result.status, began)
        return count

    def _list(self, run: SolveRun, display: Any, limit: int | None) -> int:
        # The user's variables determine our helpers, but not always those of CPMpy's decompositions.
        may_repeat = len(self._translator.variables) > len(self.user_vars)
        numbers = [self._translator.variable(each).number for each in self.user_vars]
        seen: set[tuple[int, ...]] = set()
        count = 0
        for _ in run.each():
            if may_repeat:
                if (key := tuple([run.codes[number] for number in numbers])) in seen:
                    continue
                seen.add(key)
            count += 1
            self._take(run.codes, display)
            if count == limit:
                break
        return count

    def _solve(self, settings: Settings, deadline: float, assumed: dict[Literal, Any] | None, display: Any) -> str:
        self.result = self._core = None
        self._take(None)
        answer = self._ask(settings, deadline, assumed)
        if isinstance(answer, Refuted):
            self._core = [(assumed or {})[each] for each in answer.core]
            return "UNSAT"
        if isinstance(answer, Found) and self._objective is None:
            self._take(answer.values, display)
            return "SAT"
        if display is not None:
            settings = settings._replace(on_solution=lambda _: self._take(run.codes, display))
        problem = self._translator.draft.problem(self._objective, _memberships(assumed or ()))
        run = _WarmRun(problem, settings, _budget(settings, deadline))
        run.start = answer.values if isinstance(answer, Found) else None
        self.result = result = run.first()
        self._take(None if result.solution is None else run.codes)
        if result.status == "UNSAT":
            self._core = list((assumed or {}).values())
        return result.status

    def _ask(self, settings: Settings, deadline: float, assumed: dict[Literal, Any] | None) -> Answer:
        """What the kept solver says, if there are hints or assumptions for it, or the problem is tiny."""
        answer: Answer = Paused("unasked")
        if assumed is None and not self._hints and not self._is_tiny(settings):
            return answer
        if self._asker is None or not self._asker.serves(settings):
            self._asker = Asker(self._translator.draft, settings)
        with suppress(UnsupportedError):
            if self._hints:
                now = time.monotonic()
                soon = now + min(HINT_SECONDS, HINT_SHARE * (deadline - now))
                answer = self._asker.near([self._literal(*each) for each in self._hints], list(assumed or ()), soon)
            elif assumed is None:
                answer = self._asker.ask((), deadline, TINY_SECONDS)
            if assumed is not None and isinstance(answer, Paused):
                answer = self._asker.ask(list(assumed), deadline)
        return answer

    def _is_tiny(self, settings: Settings) -> bool:
        """Then measuring it and choosing an algorithm would take longer than solving it."""
        draft = self._translator.draft
        if settings != Settings() or self._objective is not None or len(draft.constraints) > TINY_CONSTRAINTS:
            return False
        return sum(each.size for each in draft.domains.values()) <= TINY_VALUES

    def _settings(self, time_limit: float | None, options: dict[str, Any]) -> tuple[Settings, float]:
        """And the deadline."""
        if time_limit is not None and not time_limit > 0:
            raise ValueError(f"time_limit must be positive, not {time_limit}")
        for ours, theirs in OWN_WORDS.items():
            if ours in options:
                raise TypeError(f"unexpected keyword argument {ours!r}; in CPMpy it is {theirs!r}")
        return Settings.of({"algorithm": self._algorithm, **options}), time.monotonic() + (time_limit or math.inf)

    def _assumed(self, assumptions: Iterable[Any] | None) -> dict[Literal, Any] | None:
        if assumptions is None:
            return None
        given = flatlist(list(assumptions))
        if wrong := [each for each in given if not isinstance(each, _BoolVarImpl)]:
            raise TypeError(f"an assumption must be a Boolean variable or its negation, not {wrong[0]}")
        self._declare(given)
        return {self._literal(each, 1): each for each in given}

    def _literal(self, variable: Any, value: int) -> Literal:
        if isinstance(variable, NegBoolView):
            variable, value = variable._bv, 1 - value
        return Literal(self._translator.variable(variable).number, Domain.between(value, value))

    def _take(self, codes: Sequence[int] | None, display: Any = None) -> None:
        variables = self._translator.variables
        for each in self.user_vars:
            value = None if codes is None else codes[variables[each.name].number]
            each._value = bool(value) if value is not None and each.is_bool() else value
        self.objective_value_ = None if codes is None or self._objective is None else self._objective.value(codes)
        self.print_display(display)

    def _conclude(self, status: str, began: float) -> None:
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = STATUSES[status]
        self.cpm_status.solve_time = time.monotonic() - began


def _memberships(literals: Iterable[Literal]) -> list[Constraint]:
    return [Membership(*each) for each in literals]


def _budget(settings: Settings, deadline: float) -> Budget:
    return Budget(None if deadline == math.inf else deadline - time.monotonic(), settings.memory)
