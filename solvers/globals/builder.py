"""The means by which constraints are lowered: helper variables, predicates, sums and finished parts."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..lowering.network import Refuted
from ..lowering.tabulate import evaluate_in_bulk
from ..problem.bounds import bounds_of, may_be_undefined
from ..problem.constraint import Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable, substitute
from ..problem.globals import Condition
from ..problem.terms import numbers_of, picked
from ..problem.walks import as_variables
from .algebra import accepted, call, folded, linear_form, localised, meets
from .normal import Propagated, SmallRelations
from .plans import WIDEST_HELPER, Part, Piece, Planner, sum_pieces

FUNCTION_ROWS = 2**14
"""A helper is tied to its inputs by a table if they form no more tuples than this..."""
ALL_FUNCTION_ROWS = 2**22
"""...and as long as all such tables together have no more rows than this."""


Pattern: TypeAlias = tuple[int | tuple[int], ...]
"""Arguments, with each variable as its place among the distinct ones. A plain tuple is quicker to make."""


def pattern_of(arguments: Sequence[Variable | int]) -> tuple[Pattern, tuple[int, ...]]:
    """The pattern and the distinct variables."""
    places: dict[int, int] = {}
    pattern = [each if isinstance(each, int) else (places.setdefault(each.number, len(places)),) for each in arguments]
    return tuple(pattern), tuple(places)


def instantiated(template: Expression, pattern: Pattern) -> Expression:
    return substitute(template, [each if isinstance(each, int) else Variable(*each) for each in pattern])


class Builder:
    """Every helper is a function of the problem's variables in each solution, so no count changes."""

    def __init__(self, domains: list[Domain], budget: Budget) -> None:
        self.domains = domains
        self.budget = budget
        self.parts: list[Part] = []
        self.memo: dict[object, Any] = {}
        """For a decomposition to keep what it can use again."""
        self._relations = SmallRelations(domains)
        self._planner = Planner(budget)
        self._plans: dict[object, list[Piece]] = {}
        self._templates: dict[int, Expression] = {}
        self._helpers: dict[Expression, int] = {}
        self._functions: dict[object, tuple[NDArray[np.int64], Domain]] = {}
        self._unions: dict[frozenset[Domain], Domain] = {}
        self._rows_left = ALL_FUNCTION_ROWS

    def add(self, part: Part) -> None:
        if isinstance(part, Propagated):
            scope = {each: None for each in part.variables if part.positional or self.domains[each].size > 1}
            while len(scope) < 2:
                scope[self.helper(Domain.between(0, 0))] = None
            part.attach(tuple(scope), self._relations)
        self.parts.append(part)

    def helper(self, domain: Domain) -> int:
        """A new variable. The caller must see to it that the others determine its value."""
        if not domain.size:
            raise Refuted
        self.domains.append(domain)
        return len(self.domains) - 1

    def restrict(self, variable: int, allowed: Domain) -> None:
        domain = self.domains[variable] & allowed
        if not domain.size:
            raise Refuted
        if domain.size < self.domains[variable].size:
            self.domains[variable] = domain

    def values_of(self, variables: Iterable[int]) -> Domain:
        """The union of their domains."""
        domains = frozenset(picked(self.domains, variables))
        if domains not in self._unions:
            self._unions[domains] = Domain(pair for domain in domains for pair in domain.intervals)
        return self._unions[domains]

    def ranges(self, variables: Iterable[int]) -> list[tuple[int, int]]:
        return [(each.intervals[0][0], each.intervals[-1][1]) for each in picked(self.domains, variables)]

    def bounds(self, term: Expression) -> tuple[int, int]:
        local, variables = localised(term)
        return bounds_of(local, self.ranges(variables))

    def variables(self, terms: Iterable[Expression]) -> tuple[int, ...]:
        return tuple([self.variable(term) for term in terms])

    def variable(self, term: Expression) -> int:
        """A variable equal to the term, which from now on must not divide by zero."""
        if isinstance(term, Variable):
            return term.number
        if term not in self._helpers:
            self.budget.check()
            self._helpers[term] = self._define(term)
        return self._helpers[term]

    def _define(self, term: Expression) -> int:
        local, inputs = localised(term)
        low, high = bounds_of(local, self.ranges(inputs))
        if isinstance(term, int):
            return self.helper(Domain.between(term, term))
        domains = picked(self.domains, inputs)
        key = (local, domains)
        space = math.prod([domain.size for domain in domains])
        if key not in self._functions and len(inputs) <= 3 and space <= max(min(FUNCTION_ROWS, self._rows_left), 64):
            self._rows_left -= space
            self._functions[key] = _graph(local, domains)
        if key in self._functions:
            rows, results = self._functions[key]
            result = self.helper(results)
            self.add(Table((*inputs, result), rows))
        else:
            result = self.helper(Domain.between(low, high))
            self.require(call("eq", Variable(result), term))
        return result

    def require(self, predicate: Expression) -> None:
        local, variables = localised(predicate)
        domains = picked(self.domains, variables)
        plan = self._plans.get((local, domains))
        if plan is None:
            plan = self._plans[local, domains] = self._planner.plan(local, domains)
        self._carry_out(plan, variables)

    def require_instance(self, template: Expression, arguments: Sequence[Variable | int]) -> None:
        """Like `require`, but it walks the template only once for each pattern of arguments."""
        pattern, variables = pattern_of(arguments)
        domains = picked(self.domains, variables)
        key = (id(template), pattern, domains)
        plan = self._plans.get(key)
        if plan is None:
            self._templates[id(template)] = template  # Keeps the identity from passing to another object.
            plan = self._plans[key] = self._planner.plan(instantiated(template, pattern), domains)
        self._carry_out(plan, variables)

    def _carry_out(self, plan: list[Piece], variables: Sequence[int]) -> None:
        self.budget.check()
        renamed: list[Variable] = []
        for terms, make in plan:
            if len(places := numbers_of(terms)) == len(terms):
                self.add(make(picked(variables, places)))
            else:
                renamed = renamed or as_variables(variables)
                self.add(make(self.variables([substitute(term, renamed) for term in terms])))

    def require_sum(self, terms: Iterable[tuple[int, Expression]], condition: Condition) -> None:
        """The weighted sum of the terms meets the condition."""
        weighted = list(terms)
        stated: object = condition
        if not isinstance(condition.operand, Domain):
            weighted.append((-1, condition.operand))
            stated = condition.operator
        local, variables = localised(call("add", *[term for _, term in weighted], 0))
        assert isinstance(local, Call)
        # The sums of a group mostly differ only in their variables.
        key = (local, weights := tuple([weight for weight, _ in weighted]), picked(self.domains, variables), stated)
        if (plan := self._plans.get(key)) is not None:
            self._carry_out(plan, variables)
            return
        ranges = self.ranges(variables)
        for term in local.operands:
            bounds_of(term, ranges)
        folds = zip(weights, map(folded, local.operands), strict=False)
        coefficients, constant = linear_form(folds)
        if isinstance(condition.operand, Domain):
            moved = Domain((low - constant, high - constant) for low, high in condition.operand.intervals)
            condition = Condition(condition.operator, moved)
        else:
            condition = Condition(condition.operator, -constant)
        if len(coefficients) > 1 and (pieces := sum_pieces(coefficients, condition, ranges)):
            self._plans[key] = pieces
            self._carry_out(pieces, variables)
            return
        products = [call("mul", weight, term) for term, weight in coefficients.items()]
        total = substitute(call("add", *products), list(map(Variable, variables)))
        low, high = self.bounds(total)
        if len(coefficients) > 2 and high - low <= WIDEST_HELPER and not may_be_undefined(total):
            total = Variable(self.variable(total))
        self.require(meets(total, condition))

    def result(self, values: Domain, condition: Condition) -> int:
        """A variable for a quantity that lies among the values and meets the condition. The caller ties the two."""
        if condition.operator == "eq" and not isinstance(condition.operand, Domain):
            result = self.variable(condition.operand)
            self.restrict(result, values)
            return result
        allowed = accepted(condition, values)
        result = self.helper(values if allowed is None else allowed)
        if allowed is None:
            self.require(meets(Variable(result), condition))
        return result


def _graph(function: Expression, domains: Sequence[Domain]) -> tuple[NDArray[np.int64], Domain]:
    """A row of inputs and result wherever the function is defined, and its results."""
    axes = [axis.reshape(-1) for axis in np.meshgrid(*[domain.values for domain in domains], indexing="ij")]
    results, undefined = evaluate_in_bulk(function, axes)
    rows = np.stack(np.broadcast_arrays(*axes, results.reshape(-1)), axis=1).astype(np.int64)
    if undefined is not None:
        rows = rows[~np.broadcast_to(undefined, len(rows))]
    return rows, Domain.of(rows[:, -1])
