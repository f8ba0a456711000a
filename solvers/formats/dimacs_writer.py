"""Write DIMACS CNF, for a problem whose values are 0 and 1: a clause for each forbidden tuple."""

from __future__ import annotations

from collections.abc import Iterator

from ..core.budget import Budget
from ..errors import UnsupportedError
from ..limits import Limits
from ..problem.constraint import STAR, Table
from ..problem.domain import Domain
from ..problem.problem import Problem
from .legend import legend_of
from .tables import Tables


def write_cnf(problem: Problem, limits: Limits, budget: Budget) -> Iterator[str]:
    boolean = Domain.between(0, 1)
    clauses = []
    for number, (name, domain) in enumerate(zip(problem.names, problem.domains, strict=True), 1):
        if (domain - boolean).size or (domain.size and domain.highest in problem.symbols):
            raise UnsupportedError(f"CNF has only the values 0 and 1, but {name} has others; write XCSP3 instead")
        clauses += [f"{-number if value else number} 0\n" for value in boolean - domain]
    tables = Tables(problem, limits, budget)
    for constraint in problem.constraints:
        budget.check()
        table = constraint if isinstance(constraint, Table) and not constraint.supports else None
        table = table or tables.listed(constraint, "CNF", supports=False)
        for row in table.rows.tolist():
            if set(row) <= {0, 1, STAR}:
                cells = zip(table.scope, row, strict=True)
                literals = [f"{-number - 1 if value else number + 1} " for number, value in cells if value != STAR]
                clauses.append(f"{''.join(literals)}0\n")
    if names := {f"x{number}": name for number, name in enumerate(problem.names, 1) if name != f"x{number}"}:
        yield f"c {legend_of(names, {})}\n"
    yield from (f"c {number + 1} {label}\n" for number, label in problem.labels.items() if label != f"x{number + 1}")
    yield f"p cnf {len(problem.names)} {len(clauses)}\n"
    projection, weights = problem.counting
    if projection is not None:
        yield f"c p show {''.join(f'{number + 1} ' for number in projection)}0\n"
    for (number, value), weight in (weights or {}).items():
        yield f"c p weight {number + 1 if value else -number - 1} {weight} 0\n"
    yield from clauses
