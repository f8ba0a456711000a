"""The SAT solver in its child process. Its clauses, learned ones too, serve every later question.

A bound and a narrowed domain are clauses, an assumption is a literal, and a hint sets the phases.
"""

from __future__ import annotations

from collections.abc import Sequence

from pysat.solvers import Solver

from ...interface import Literal
from ...problem.domain import Domain
from ...problem.problem import Problem
from ..backend import Backend, Link
from ..messages import Question
from .encoding import Encoding
from .formula import TRUE

CONFLICTS_BETWEEN_POLLS = 5000
"""python-sat cannot interrupt CaDiCaL, so a new question is noticed only between calls."""
CONFLICTS_OF_A_TRY = 1000


class SatBackend(Backend):
    def __init__(self, problem: Problem, seed: int, solver: str, clauses: int) -> None:
        self._encoding = Encoding(problem, clauses)
        self._solver = Solver(name=solver)
        # Most literals say that a variable takes some value, and so are false in a solution.
        self._solver.configure({"seed": seed % 2**30, "phase": 0})
        self._solver.add_clause([TRUE])
        self._bound: int | None = None
        self._least = 0 if problem.objective is None else problem.costing.lowest
        self._step = 0
        self._known: list[int] = []
        """The last assignment that the solver has seen whole."""
        self._domains: dict[int, Domain] = {}
        self._hint: dict[int, int] = {}

    def search(self, question: Question, link: Link) -> Sequence[Literal] | None:
        if question.hint and question.hint != self._known:
            self._complete(question.hint)
        self._restrict(question)
        assumed = {self._encoding.variables[each.variable].within(each.values): each for each in question.assumptions}
        self._prefer(question.hint or ())
        if question.bound is not None and not assumed and self._leap(question.bound, link):
            return None
        outcome = None
        while outcome is None and not link.superseded():
            outcome = self._solve(list(assumed), CONFLICTS_BETWEEN_POLLS, link)
        if outcome is not False:
            return None
        blamed = set(self._solver.get_core() or ())
        return [each for literal, each in assumed.items() if literal in blamed]

    def _solve(self, assumptions: list[int], conflicts: int, link: Link) -> bool | None:
        """Reports the solution, if there is one. None if the conflicts did not suffice."""
        solver, formula = self._solver, self._encoding.formula
        self._load()
        solver.conf_budget(conflicts)
        outcome: bool | None = solver.solve_limited(assumptions)
        counts = solver.accum_stats()
        link.statistics({"nodes": counts["decisions"], "failures": counts["conflicts"], "clauses": formula.count})
        if outcome:
            self._known = self._encoding.values(solver.get_model())
            link.found(self._known)
        return outcome

    def _load(self) -> None:
        self._encoding.formula.drain(self._solver.solver.add_clause)

    def _leap(self, bound: int, link: Link) -> bool:
        """Try briefly for a far better solution. The distance doubles while that works."""
        step = min(self._step, (bound - self._least) // 2)
        self._step = max(1, 2 * step)
        if step < 1:
            return False
        cheaper = self._encoding.cheaper_than(bound - step)
        outcome = self._solve([cheaper], CONFLICTS_OF_A_TRY, link)
        if outcome is False:
            self._least = bound - step
            self._encoding.formula.add(-cheaper)
            link.least_cost(self._least)
        if not outcome:
            self._step = step // 4
        return bool(outcome)

    def _restrict(self, question: Question) -> None:
        for number, domain in (question.domains or {}).items():
            if self._domains.get(number) != domain:
                self._domains[number] = domain
                self._encoding.variables[number].confine(domain)
        if question.bound is not None and question.bound != self._bound:
            self._bound = question.bound
            self._encoding.bound(question.bound)

    def _complete(self, hint: list[int]) -> None:
        """Solve for the helper variables of another arm's solution. Their saved phases would lead away from it."""
        pairs = zip(self._encoding.variables, hint, strict=False)
        spelled = [literal for integer, value in pairs for literal in integer.spelling(value)]
        self._load()
        self._solver.conf_budget(CONFLICTS_OF_A_TRY)
        self._solver.solve_limited(spelled)
        self._known = hint

    def _prefer(self, hint: Sequence[int]) -> None:
        """CaDiCaL keeps to a phase that it is given, so only those that change are set."""
        phases = []
        for number, value in enumerate(hint):
            if self._hint.get(number) != value:
                self._hint[number] = value
                phases += self._encoding.variables[number].spelling(value)
        if phases:
            self._load()
            self._solver.set_phases(phases)
