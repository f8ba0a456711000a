"""A minimal set of stated rules that leaves no solution.

A conflict is small and its model large, so the search grows an excerpt. It solves the excerpt near a solution of the
whole, and adds the constraints that the changed values break, until the excerpt has no solution. Then each rule of
the excerpt gets a switch, and the rules are a minimal core of the switches.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from ..core.budget import Budget
from ..interface import Found, Literal
from ..problem.constraint import Constraint
from ..problem.problem import Problem
from .assumptions import decided, minimal_core
from .excerpt import Excerpt, needs_copies
from .occurrences import Occurrences

LEAST_GROWTH = 24
GROWTH = 0.5
"""Each round builds a solver anew, so the excerpt also gains unbroken neighbours, to keep the rounds few."""
LEAST_LOAD = 400
"""Of the broken constraints, a round takes the lightest, up to this weight or that of the excerpt."""


class RuleFinder:
    """A rule is the positions of its constraints, which are several where a reader has split it. Immutable."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._occurrences = Occurrences(problem)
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
        broken = self._occurrences.broken(values) if solution is None else []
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
        self, literals: Sequence[Literal], values: list[int], broken: list[int], budget: Budget
    ) -> set[int]:
        """`values` break just the constraints `broken`, and follow the solutions of the excerpt."""
        constraints, excerpt = self._problem.constraints, Excerpt(self._problem, literals, budget)
        taken: set[int] = set()
        while (solver := excerpt.solver(values)) and isinstance(answer := decided(solver.ask, ()), Found):
            changed = [each for each, own in excerpt.variables.items() if values[each] != answer.values[own.number]]
            for variable in changed:
                values[variable] = answer.values[excerpt.variables[variable].number]
            waiting = [each for each in broken if each not in taken and not constraints[each].holds(values)]
            broken = sorted({*waiting, *self._occurrences.broken(values, changed)})
            if not broken or not taken.isdisjoint(broken):
                raise AssertionError("the solver and the constraints disagree, which is a bug")
            for position in self._with_neighbours(self._lightest(broken, taken), taken):
                taken.add(position)
                excerpt.add(constraints[position])
            budget.check()
        return taken

    def _lightest(self, broken: list[int], taken: Collection[int]) -> list[int]:
        weights = self._occurrences.weights
        ordered = np.array(broken)[np.argsort(weights[broken], kind="stable")]
        count = weights[ordered].cumsum().searchsorted(max(LEAST_LOAD, weights[list(taken)].sum()))
        return list(ordered[: count + 1].tolist())

    def _with_neighbours(self, broken: list[int], taken: Collection[int]) -> list[int]:
        """Breadth first, and never through a variable whose constraints weigh more than there is room for."""
        room = max(LEAST_GROWTH, GROWTH * len(taken))
        added, seen, visited = list(broken), set(broken), set()
        for position in added:
            for variable in self._problem.constraints[position].scope:
                if variable not in visited and self._occurrences.loads[variable] <= room:
                    visited.add(variable)
                    neighbours = self._occurrences.on(variable).tolist()
                    new = sorted({each for each in neighbours if each not in seen and each not in taken})
                    seen.update(new)
                    added += new
                    room -= int(self._occurrences.weights[new].sum())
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
        stated = self._problem.constraints
        for rule in rules:
            doubtful = [each for each in rule if needs_copies(stated[each]) and not stated[each].holds(values)]
            if not all(self._has_solution(each, values, budget) for each in doubtful):
                return rule
        return None


def _statement(constraint: Constraint) -> object:
    return constraint.source, constraint.line, constraint.name, constraint.text
