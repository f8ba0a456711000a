"""An objective as costs that are never negative, which is all that XCSP 2.1 and WCNF can state."""

from __future__ import annotations

from typing import NamedTuple

from ..errors import UnsupportedError
from ..problem.bounds import bounds_of, may_be_undefined
from ..problem.costing import summands
from ..problem.expression import Call, Expression
from ..problem.objective import CostTable, Objective
from ..problem.problem import Problem
from .predicates import call, total


class Penalty(NamedTuple):
    """It costs `weight * term + shift`."""

    weight: int
    term: Expression
    shift: int


class Penalties(NamedTuple):
    constant: int
    terms: list[Penalty]
    tables: list[CostTable]
    limit: int | None


def cannot_state(format: str, what: str) -> UnsupportedError:
    return UnsupportedError(f"{format} cannot state {what}; write XCSP3, or drop the objective with --ignore-objective")


def penalties_of(problem: Problem, objective: Objective, format: str) -> Penalties:
    """They add up to the objective's own value, so that a cost means the same in both files."""
    if objective.maximise or objective.kind == "lex":
        raise cannot_state(format, "an objective to maximise" if objective.maximise else "a lex objective")
    ranges = [(domain.lowest, domain.highest) if domain.size else (0, 0) for domain in problem.domains]
    constant, terms, tables = 0, [], []
    for whole in _added(objective):
        # Splitting may drop a part, but where one is undefined there is no solution.
        for weight, term in [(1, whole)] if may_be_undefined(whole) else summands(whole):
            try:
                least = min(weight * end for end in bounds_of(term, ranges))
            except OverflowError:
                raise cannot_state(format, "an objective that could overflow 64-bit arithmetic") from None
            constant += least
            if not isinstance(term, int):
                terms.append(Penalty(weight, term, -least))
    for table in objective.tables:
        least = min([table.default, *table.costs.values()]) if table.scope else table.costs.get((), table.default)
        constant += least
        if table.scope:
            costs = {row: cost - least for row, cost in table.costs.items()}
            tables.append(CostTable(table.scope, costs, table.default - least))
    if constant < 0:
        raise cannot_state(format, "an objective that may be negative")
    return Penalties(constant, terms, tables, objective.limit)


def _added(objective: Objective) -> tuple[Expression, ...]:
    terms = objective.terms
    if objective.kind == "sum":
        return terms
    if objective.kind == "nValues":
        return (
            total(
                [call("le", terms[0], terms[0]), *(call("notin", terms[n], *terms[:n]) for n in range(1, len(terms)))]
            ),
        )
    return (Call({"product": "mul", "minimum": "min", "maximum": "max"}[objective.kind], terms),)
