"""A problem whose values are 0 and 1 as clauses, for the formats that have little else."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors import UnsupportedError
from ..limits import Limits
from ..problem.clauses import Clause, covers, distributed
from ..problem.constraint import STAR, Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Variable
from ..problem.globals import Sum
from ..problem.problem import Problem
from .tables import Tables

MOST_LITERALS = 4_000_000
_SIDES = {"le": [(1, 0)], "lt": [(1, 1)], "ge": [(-1, 0)], "gt": [(-1, 1)], "eq": [(1, 0), (-1, 0)]}
"""A comparison as upper bounds: the sign of each, and its distance from the operand."""


def unit_clauses(problem: Problem, format: str) -> Iterator[list[int]]:
    """What the domains say."""
    boolean = Domain.between(0, 1)
    for number, (name, domain) in enumerate(zip(problem.names, problem.domains, strict=True), 1):
        if (domain - boolean).size or (domain.size and domain.highest in problem.symbols):
            raise UnsupportedError(f"{format} has only the values 0 and 1, but {name} has others; write XCSP3 instead")
        yield from ([-number if value else number] for value in boolean - domain)


def clauses_of(constraint: Constraint, tables: Tables, format: str) -> list[list[int]]:
    """At worst, one for each forbidden tuple."""
    tables.budget.check()
    if (short := _short_clauses(constraint, tables.limits)) is not None:
        return [sorted(clause, key=abs) for clause in short]
    table = constraint if isinstance(constraint, Table) and not constraint.supports else None
    table = table or tables.listed(constraint, format, supports=False)
    return [
        [-number - 1 if value else number + 1 for number, value in zip(table.scope, row, strict=True) if value != STAR]
        for row in table.rows.tolist()
        if set(row) <= {0, 1, STAR}
    ]


def _short_clauses(constraint: Constraint, limits: Limits) -> list[Clause] | None:
    """For a formula or a bounded sum, whose forbidden tuples may be far more than its clauses."""
    most = min(MOST_LITERALS, limits.items)
    if isinstance(constraint, Intension):
        return distributed(constraint.expression, min(most, len(constraint.scope) << len(constraint.scope)))
    if not isinstance(constraint, Sum) or not isinstance(bound := constraint.condition.operand, int):
        return None
    pairs = zip(constraint.coefficients, constraint.items, strict=True)
    terms = [(weight, item.number) for weight, item in pairs if isinstance(weight, int) and isinstance(item, Variable)]
    sides = _SIDES.get(constraint.condition.operator)
    if sides is None or not len(terms) == len(constraint.items) == len(constraint.scope):
        return None
    parts = [covers([(sign * w, n) for w, n in terms], sign * bound - gap, most) for sign, gap in sides]
    return None if None in parts else [clause for part in parts for clause in part or ()]
