"""On which problems `minimal` is best left to the learning search. It imports no kernel, since every run asks."""

from __future__ import annotations

from ..problem.constraint import Constraint, Table
from ..problem.problem import Problem

MOST_VALUES = 2**26
"""A search for witnesses reserves about 100 bytes of address space for each."""
LEAST_WORK = 10**7
SPARSE_DEGREE = 8


def _is_clause(constraint: Constraint) -> bool:
    return isinstance(constraint, Table) and not constraint.supports and len(constraint.cells) == 1


def suits_witnesses(problem: Problem) -> bool:
    """Formulas do, and so do problems that are large and sparse.

    Tree search finds each solution from nothing, at a cost of all variables and all words of their domains. On dense
    tables that pays, since such a solution has many new tuples.
    """
    variables, values = len(problem.domains), sum([domain.size for domain in problem.domains])
    if values > MOST_VALUES:
        return False
    if problem.feature_tree is not None or 2 * sum(map(_is_clause, problem.constraints)) > len(problem.constraints):
        return True
    incidences = sum([len(constraint.scope) for constraint in problem.constraints])
    return values * (variables + values // 64) >= LEAST_WORK and incidences <= SPARSE_DEGREE * variables
