"""Narrow the domains before any is encoded, since the size of everything else follows from theirs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.budget import Budget
from ...globals.algebra import TRUTH_VALUED, call, linear_form
from ...interface import Refuted
from ...lowering.tabulate import satisfying
from ...problem.constraint import STAR, Constraint, Intension, Membership, Table
from ...problem.domain import Domain
from ...problem.expression import Call, Variable, substitute
from ...problem.globals import Element, Sum

WIDE = 256
FEW = 8
"""A sum over no larger domains than this is not worth a look."""
MOST_FILTERED = 2**16


def prepared(stated: Sequence[Domain], constraints: Sequence[Constraint]) -> tuple[list[Domain], list[Constraint]]:
    """The domains, and the constraints that they do not settle. Raises Refuted if a domain is left empty."""
    domains, left = list(stated), []
    budget = Budget()
    known: dict[object, Domain] = {}

    def restrict(variable: int, values: Domain) -> None:
        domains[variable] &= values
        if not domains[variable].size:
            raise Refuted

    if not all(domain.size for domain in domains):
        raise Refuted
    for each in constraints:
        if isinstance(each, Membership):
            restrict(each.scope[0], each.members if each.supports else domains[each.scope[0]] - each.members)
        elif isinstance(each, Intension) and _filters_one(each, domains):
            arguments = tuple([Variable(0) if isinstance(item, Variable) else item for item in each.arguments])
            key = id(each.template), arguments, domains[each.scope[0]]
            if key not in known:
                known[key] = satisfying(substitute(each.template, arguments), key[2], budget)
            restrict(each.scope[0], known[key])
        else:
            left.append(each)
    for each in left:
        if isinstance(each, Sum) and any(domains[variable].size > FEW for variable in each.scope):
            for variable, values in _left_by_sum(each, domains):
                restrict(variable, values)
    wide = {number for number, domain in enumerate(domains) if domain.size > WIDE}
    touching = [each for each in left if (wide and not wide.isdisjoint(each.scope)) or len(each.scope) == 1]
    for each in touching:
        for variable, values in _implied(each, domains):
            restrict(variable, values)
    if intensions := [each for each in touching if isinstance(each, Intension)]:
        from ...globals.lowering import Lowering

        Lowering(domains, budget).prepare(intensions)
    return domains, left


def _filters_one(constraint: Intension, domains: Sequence[Domain]) -> bool:
    """Whether it is unary, and cannot cut a wide domain into a great many pieces."""
    if len(constraint.scope) != 1:
        return False
    operator, operands = constraint.template if isinstance(constraint.template, Call) else ("", ())
    flat = operator in TRUTH_VALUED and not any(isinstance(operand, Call) for operand in operands)
    return flat or domains[constraint.scope[0]].size <= MOST_FILTERED


def _implied(constraint: Constraint, domains: Sequence[Domain]) -> list[tuple[int, Domain]]:
    """Variables, each with values among which it must have its own."""
    if isinstance(constraint, Table) and constraint.supports:
        columns = zip(constraint.scope, constraint.cells.T, strict=True)
        wanted = [(n, column) for n, column in columns if domains[n].size > WIDE or len(constraint.scope) == 1]
        return [(n, Domain.of(column)) for n, column in wanted if not (column.astype(np.int64) == STAR).any()]
    if isinstance(constraint, Element) and not constraint.calls and constraint.condition.operator == "eq":
        result = constraint.condition.operand
        if isinstance(result, Variable):
            listed = {domains[item.number] for item in constraint.items if isinstance(item, Variable)}
            values = [(item, item) for item in constraint.items if isinstance(item, int)]
            return [(result.number, Domain([*values, *[pair for domain in listed for pair in domain.intervals]]))]
    return []


def _left_by_sum(constraint: Sum, domains: Sequence[Domain]) -> list[tuple[int, Domain]]:
    """One round of bounds reasoning on a linear sum."""
    operator, operand = constraint.condition.operator, constraint.condition.operand
    if constraint.calls or isinstance(operand, Domain) or operator == "ne":
        return []
    terms = [call("mul", *pair) for pair in zip(constraint.coefficients, constraint.items, strict=True)]
    form, fixed = linear_form([(-1, operand), *[(1, term) for term in terms]])
    weights = {term.number: weight for term, weight in form.items() if isinstance(term, Variable)}
    if len(weights) < len(form):
        return []
    left = []
    for sign in {"lt": (1,), "le": (1,), "eq": (1, -1)}.get(operator, (-1,)):
        best = {n: domains[n].lowest if sign * weight > 0 else domains[n].highest for n, weight in weights.items()}
        slack = -sign * (fixed + sum(weights[n] * value for n, value in best.items())) - (operator in ("lt", "gt"))
        for number, value in best.items():
            if (reach := slack // abs(weights[number])) < domains[number].highest - domains[number].lowest:
                left.append((number, Domain.between(value - reach, value + reach)))
    return left
