"""Narrow the domains before any is encoded, since the size of everything else follows from theirs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.budget import Budget
from ...interface import Refuted
from ...lowering.tabulate import satisfying
from ...problem.constraint import STAR, Constraint, Intension, Membership, Table
from ...problem.domain import Domain
from ...problem.expression import Variable, substitute
from ...problem.globals import Condition, Element, Sum

WIDE = 256
MOST_FILTERED = 2**20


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
        elif isinstance(each, Intension) and len(each.scope) == 1 and domains[each.scope[0]].size <= MOST_FILTERED:
            arguments = tuple([Variable(0) if isinstance(item, Variable) else item for item in each.arguments])
            key = id(each.template), arguments, domains[each.scope[0]]
            if key not in known:
                known[key] = satisfying(substitute(each.template, arguments), key[2], budget)
            restrict(each.scope[0], known[key])
        else:
            left.append(each)
    wide = {number for number, domain in enumerate(domains) if domain.size > WIDE}
    touching = [each for each in left if (wide and not wide.isdisjoint(each.scope)) or len(each.scope) == 1]
    for each in touching:
        for variable, values in _implied(each, domains):
            restrict(variable, values)
    if intensions := [each for each in touching if isinstance(each, Intension)]:
        from ...globals.lowering import Lowering

        Lowering(domains, budget).prepare(intensions)
    return domains, left


def _implied(constraint: Constraint, domains: Sequence[Domain]) -> list[tuple[int, Domain]]:
    """Variables, each with values among which it must have its own."""
    if isinstance(constraint, Table) and constraint.supports:
        columns = zip(constraint.scope, constraint.cells.T, strict=True)
        wanted = [(n, column) for n, column in columns if domains[n].size > WIDE or len(constraint.scope) == 1]
        return [(n, Domain.of(column)) for n, column in wanted if not (column.astype(np.int64) == STAR).any()]
    if not isinstance(constraint, Sum | Element) or constraint.calls:
        return []
    condition: Condition = constraint.condition
    if condition.operator != "eq" or not isinstance(condition.operand, Variable):
        return []
    items = [
        domains[item.number].intervals if isinstance(item, Variable) else ((item, item),) for item in constraint.items
    ]
    if isinstance(constraint, Element):
        return [(condition.operand.number, Domain({pair for item in items for pair in item}))]  # type: ignore[misc]
    weights = [weight for weight in constraint.coefficients if isinstance(weight, int)]
    if len(weights) < len(items):
        return []
    ends = [(weight * item[0][0], weight * item[-1][1]) for weight, item in zip(weights, items, strict=True)]
    return [(condition.operand.number, Domain.between(sum(map(min, ends)), sum(map(max, ends))))]  # type: ignore[arg-type]
