"""A few of a problem's constraints as a problem of their own, whose cost does not follow the size of the whole."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..interface import Literal, Solver
from ..problem.bounds import may_be_undefined
from ..problem.constraint import Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Variable
from ..problem.problem import Problem
from ..problem.renumbering import renumbered_constraint
from .building import core_solver

SWITCH, ON = Domain.between(0, 1), Domain.between(1, 1)
EQUAL_IF_ON = Call("imp", (Variable(0), Call("eq", (Variable(1), Variable(2)))))


def needs_copies(constraint: Constraint) -> bool:
    """Whether it has no form of its own that a switch turns off. A division by zero would fail even so."""
    if isinstance(constraint, Intension):
        return may_be_undefined(constraint.expression)
    return not isinstance(constraint, Table) or constraint.supports


class Excerpt:
    """The literals always hold in it."""

    def __init__(self, problem: Problem, literals: Sequence[Literal], budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self.variables: dict[int, Variable] = {}
        """From the problem's numbers to those here."""
        self._domains: list[Domain] = []
        self._constraints: list[Constraint] = []
        self._switched_rows: dict[int, NDArray[np.int64]] = {}
        self._switched_templates: dict[tuple[int, int], Call] = {}
        for variable, values in literals:
            self._include([variable])
            self._domains[self.variables[variable].number] &= values

    def _new_variable(self, domain: Domain) -> Variable:
        self._domains.append(domain)
        return Variable(len(self._domains) - 1)

    def _include(self, scope: Iterable[int]) -> None:
        for variable in scope:
            if variable not in self.variables:
                self.variables[variable] = self._new_variable(self._problem.domains[variable])

    def add(self, constraint: Constraint) -> None:
        self._include(constraint.scope)
        self._constraints.append(renumbered_constraint(constraint, self.variables))

    def add_switched(self, constraints: Iterable[Constraint]) -> Literal:
        """They hold under the literal that is returned. One that needs copies must have a solution by itself."""
        switch = self._new_variable(SWITCH)
        for constraint in constraints:
            self._include(constraint.scope)
            if needs_copies(constraint):
                self._switch_copies(constraint, switch)
            elif isinstance(constraint, Table):
                self._switch_conflicts(constraint, switch)
            elif isinstance(constraint, Intension):
                self._switch_predicate(constraint, switch)
        return Literal(switch.number, ON)

    def _switch_conflicts(self, table: Table, switch: Variable) -> None:
        if (rows := self._switched_rows.get(id(table.cells))) is None:
            rows = np.column_stack([table.cells, np.ones(len(table.cells), np.int64)])
            self._switched_rows[id(table.cells)] = rows
        scope = [self.variables[variable].number for variable in table.scope]
        self._constraints.append(Table([*scope, switch.number], rows, supports=False))

    def _switch_predicate(self, predicate: Intension, switch: Variable) -> None:
        count = len(predicate.arguments)
        implied = Call("imp", (Variable(count), predicate.template))
        template = self._switched_templates.setdefault((id(predicate.template), count), implied)
        moved = [self.variables[each.number] if isinstance(each, Variable) else each for each in predicate.arguments]
        self._constraints.append(Intension(template, [*moved, switch]))

    def _switch_copies(self, constraint: Constraint, switch: Variable) -> None:
        """It always holds, but on copies of its variables, which the switch ties to the real ones."""
        copies = {each: self._new_variable(self._problem.domains[each]) for each in dict.fromkeys(constraint.scope)}
        self._constraints.append(renumbered_constraint(constraint, copies))
        self._constraints += [Intension(EQUAL_IF_ON, (switch, self.variables[each], copies[each])) for each in copies]

    def solver(self, values: Sequence[int]) -> Solver | None:
        """It tries these values of the problem's variables first. None if there is plainly no solution."""
        problem = Problem({str(number): each for number, each in enumerate(self._domains)}, self._constraints)
        if (solver := core_solver(problem, self._budget)) is None:
            return None
        hint = [1] * len(self._domains)
        for variable, own in self.variables.items():
            hint[own.number] = values[variable]
        solver.hint(hint)
        return solver
