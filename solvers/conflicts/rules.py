"""A minimal set of stated rules that leaves no solution.

A conflict is small and its model large, so the search grows an excerpt. It solves the excerpt near a solution of the
whole, and adds the constraints that the changed values break, until the excerpt has no solution. Then each rule of
the excerpt gets a switch, and the rules are a minimal core of the switches.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..interface import Found, Literal
from ..problem.constraint import Constraint, Table
from ..problem.problem import Problem
from .assumptions import decided, minimal_core
from .excerpt import Excerpt, needs_copies

LEAST_GROWTH = 24
GROWTH = 0.5
"""Each round builds a solver anew, so the excerpt also gains unbroken neighbours, to keep the rounds few."""
CELLS_A_CLAUSE = 8
"""Building a table costs as much as a clause for every so many of its cells."""


class RuleFinder:
    """A rule is the positions of its constraints, which are several where a reader has split it. Immutable."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        scopes = [constraint.scope for constraint in problem.constraints]
        arities = np.fromiter(map(len, scopes), np.int64, len(scopes))
        variables = np.fromiter(chain.from_iterable(scopes), np.int32, int(arities.sum()))
        owners = np.repeat(np.arange(len(scopes), dtype=np.int32), arities)
        self._occurrences = owners[np.argsort(variables)]
        cells = [each.cells.size if isinstance(each, Table) else len(each.scope) for each in problem.constraints]
        self._weights = 1 + np.array(cells, np.int64) // CELLS_A_CLAUSE
        self._loads: list[float] = np.bincount(variables, self._weights[owners], len(problem.names)).tolist()
        """By variable, the weight of all its constraints."""
        self._starts: list[int] = [0, *np.bincount(variables, minlength=len(problem.names)).cumsum().tolist()]
        self._parts: dict[object, list[int]] = {}
        for position, constraint in enumerate(problem.constraints):
            if constraint.text:
                self._parts.setdefault(_statement(constraint), []).append(position)

    def minimal(self, literals: Sequence[Literal], solution: Sequence[int] | None, budget: Budget) -> list[list[int]]:
        """In the problem's order. The literals must leave no solution. `solution` is any, or None if there is none."""
        problem = self._problem
        if not all(domain.size for domain in problem.domains):
            return []
        values = [domain.lowest for domain in problem.domains] if solution is None else list(solution)
        broken = self._broken(range(len(problem.constraints)), values, budget) if solution is None else []
        rules = self._rules_of(self._refuted_excerpt(literals, values, broken, budget))
        if solution is None and (alone := self._impossible_alone(rules, values, budget)):
            return [alone]
        excerpt = Excerpt(problem, literals, budget)
        switches = {excerpt.add_switched([problem.constraints[each] for each in rule]): rule for rule in rules}
        if (solver := excerpt.solver(values)) is None:
            return []
        core = minimal_core(solver.ask, (), list(switches))
        assert core is not None
        return [switches[switch] for switch in core.literals]

    def _refuted_excerpt(
        self, literals: Sequence[Literal], values: list[int], added: list[int], budget: Budget
    ) -> set[int]:
        """`values` break just the constraints `added`, and follow the solutions of the excerpt."""
        excerpt = Excerpt(self._problem, literals, budget)
        taken: set[int] = set()
        while True:
            taken.update(added)
            for position in added:
                excerpt.add(self._problem.constraints[position])
            solver = excerpt.solver(values)
            if solver is None or not isinstance(answer := decided(solver.ask, ()), Found):
                return taken
            changed = [each for each, own in excerpt.variables.items() if values[each] != answer.values[own.number]]
            for variable in changed:
                values[variable] = answer.values[excerpt.variables[variable].number]
            broken = self._broken([each for each in self._around(changed) if each not in taken], values, budget)
            if not broken:
                raise AssertionError("a refuted question has a solution, which is a bug")
            added = self._with_neighbours(broken, taken)

    def _constraints_on(self, variable: int) -> NDArray[np.int32]:
        return self._occurrences[self._starts[variable] : self._starts[variable + 1]]

    def _around(self, variables: Sequence[int]) -> list[int]:
        found = np.concatenate([self._occurrences[:0], *map(self._constraints_on, variables)])
        return list(np.unique(found).tolist())

    def _broken(self, positions: Iterable[int], values: Sequence[int], budget: Budget) -> list[int]:
        budget.check()
        constraints = self._problem.constraints
        return [position for position in positions if not constraints[position].holds(values)]

    def _with_neighbours(self, broken: list[int], taken: Collection[int]) -> list[int]:
        """Breadth first, and never through a variable whose constraints weigh more than there is room for."""
        room = max(LEAST_GROWTH, GROWTH * len(taken))
        added, seen, visited = list(broken), set(broken), set()
        for position in added:
            for variable in self._problem.constraints[position].scope:
                if variable not in visited and self._loads[variable] <= room:
                    visited.add(variable)
                    neighbours = self._constraints_on(variable).tolist()
                    new = sorted({each for each in neighbours if each not in seen and each not in taken})
                    seen.update(new)
                    added += new
                    room -= int(self._weights[new].sum())
        return added

    def _rules_of(self, positions: Iterable[int]) -> list[list[int]]:
        constraints = self._problem.constraints
        rules = [self._parts.get(_statement(constraints[each]), [each]) for each in positions]
        return sorted({rule[0]: rule for rule in rules}.values())

    def _has_solution(self, position: int, values: Sequence[int], budget: Budget) -> bool:
        excerpt = Excerpt(self._problem, (), budget)
        excerpt.add(self._problem.constraints[position])
        solver = excerpt.solver(values)
        return solver is not None and isinstance(decided(solver.ask, ()), Found)

    def _impossible_alone(self, rules: list[list[int]], values: Sequence[int], budget: Budget) -> list[int] | None:
        """A rule that nothing satisfies, of the kinds that could then not be switched off."""
        for rule in rules:
            doubtful = [each for each in rule if needs_copies(self._problem.constraints[each])]
            if not all(self._has_solution(each, values, budget) for each in self._broken(doubtful, values, budget)):
                return rule
        return None


def _statement(constraint: Constraint) -> object:
    return constraint.source, constraint.line, constraint.name, constraint.text
