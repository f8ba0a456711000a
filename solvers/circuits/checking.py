"""Checking many solutions against a problem as it was stated, with its clauses all at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..problem.constraint import STAR, Constraint, Table
from ..problem.problem import Problem


class Checker:
    def __init__(self, problem: Problem) -> None:
        self._others: list[Constraint] = []
        by_row: dict[int, list[Table]] = defaultdict(list)
        for constraint in problem.constraints:
            if isinstance(constraint, Table) and not constraint.supports and len(constraint.cells) == 1:
                by_row[id(constraint.cells)].append(constraint)
            else:
                self._others.append(constraint)
        self._clauses = []
        for tables in by_row.values():
            if len(tables) < 16 or STAR in (row := tables[0].rows[0]):
                self._others += tables
            else:
                self._clauses.append((tables, np.array([each.scope for each in tables]).T, row[:, None]))

    def violated(self, codes: Sequence[int]) -> Constraint | None:
        values = np.asarray(codes)
        for tables, scopes, row in self._clauses:
            if (false := (values[scopes] == row).all(axis=0)).any():
                return tables[int(false.argmax())]
        return next((each for each in self._others if not each.holds(codes)), None)
