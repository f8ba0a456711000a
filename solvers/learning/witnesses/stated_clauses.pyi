from collections.abc import Iterable

from ...problem.constraint import Constraint, Table
from ...problem.problem import Problem
from ..clauses import Clauses

def split_clauses(problem: Problem) -> tuple[list[Table], list[Constraint]]:
    """The tables of one conflict on variables of at most 64 values, and the other constraints."""

def add_clauses(clauses: Clauses, tables: Iterable[Table]) -> bool:
    """Those of `split_clauses`, before the search starts. False if that leaves no solution."""
