"""The SAT solver in its child process. Its clauses, learned ones too, serve every later question."""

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


class SatBackend(Backend):
    def __init__(self, problem: Problem, seed: int, solver: str, clauses: int) -> None:
        self._encoding = Encoding(problem, clauses)
        self._solver = Solver(name=solver)
        self._solver.configure({"seed": seed % 2**30})
        self._solver.add_clause([TRUE])
        self._bound: int | None = None
        self._domains: dict[int, Domain] = {}
        self._hint: dict[int, int] = {}

    def search(self, question: Question, link: Link) -> Sequence[Literal] | None:
        encoding, solver = self._encoding, self._solver
        self._restrict(question)
        assumed = {encoding.variables[each.variable].within(each.values): each for each in question.assumptions}
        encoding.formula.drain(solver.solver.add_clause)
        self._prefer(question.hint or ())
        outcome = None
        while outcome is None and not link.superseded():
            solver.conf_budget(CONFLICTS_BETWEEN_POLLS)
            outcome = solver.solve_limited(list(assumed))
            counts = solver.accum_stats()
            link.statistics(
                {"nodes": counts["decisions"], "failures": counts["conflicts"], "clauses": encoding.formula.count}
            )
        if outcome:
            link.found(encoding.values(solver.get_model()))
        elif outcome is not None:
            blamed = set(solver.get_core() or ())
            return [each for literal, each in assumed.items() if literal in blamed]
        return None

    def _restrict(self, question: Question) -> None:
        for number, domain in (question.domains or {}).items():
            if self._domains.get(number) != domain:
                self._domains[number] = domain
                self._encoding.variables[number].confine(domain)
        if question.bound is not None and question.bound != self._bound:
            self._bound = question.bound
            self._encoding.bound(question.bound)

    def _prefer(self, hint: Sequence[int]) -> None:
        """CaDiCaL keeps to a phase that it is given, so only those that change are set."""
        phases = []
        for number, value in enumerate(hint):
            if self._hint.get(number) != value:
                self._hint[number] = value
                phases += self._encoding.variables[number].spelling(value)
        if phases:
            self._solver.set_phases(phases)
