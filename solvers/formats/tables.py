"""Tables in the tidy form that other solvers insist on: distinct variables, and sorted rows inside the domains."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..errors import UnsupportedError
from ..limits import Limits
from ..problem.constraint import STAR, Constraint, Table
from ..problem.domain import Domain
from ..problem.listing import MOST_ASSIGNMENTS, assignment_count, list_constraint
from ..problem.problem import Problem


class Tables:
    """Tables that shared their rows, over equal domains, still do."""

    def __init__(self, problem: Problem, limits: Limits, budget: Budget) -> None:
        self.problem = problem
        self.limits = limits
        self.budget = budget
        # Each entry keeps the original rows alive, since its key holds their address.
        self._tidied: dict[object, tuple[NDArray[np.int64], NDArray[np.int64]]] = {}

    def tidy(self, table: Table, keeps_stars: bool) -> Table:
        places = {variable: place for place, variable in enumerate(dict.fromkeys(table.scope))}
        domains = tuple(self.problem.domains[variable] for variable in places)
        columns = tuple(places[variable] for variable in table.scope)
        key = (id(table.rows), domains, columns, keeps_stars)
        if key not in self._tidied:
            self.budget.check()
            rows = _fold(table.rows, columns, domains)
            if not keeps_stars:
                rows = self._expand(rows, domains, table)
            self._tidied[key] = table.rows, _sorted_once(rows)
        return Table(tuple(places), self._tidied[key][1], table.supports)

    def expanded_size(self, rows: NDArray[np.int64], domains: Sequence[Domain]) -> int:
        sizes = np.array([domain.size for domain in domains], dtype=np.float64)
        with np.errstate(over="ignore"):
            return int(min(np.where(rows == STAR, sizes, 1.0).prod(axis=1).sum(), 1e30))

    def _expand(self, rows: NDArray[np.int64], domains: Sequence[Domain], table: Table) -> NDArray[np.int64]:
        if not (rows == STAR).any():
            return rows
        size = self.expanded_size(rows, domains)
        if size > self.limits.tuples:
            self.limits.check("tuples", size, f"{self.problem.locate(table)}: the size with its stars expanded")
        self.budget.reserve(3 * 8 * size * len(domains))
        for column, domain in enumerate(domains):
            starred = rows[:, column] == STAR
            if starred.any():
                self.budget.check()
                copies = np.repeat(rows[starred], domain.size, axis=0)
                copies[:, column] = np.tile(domain.values, int(starred.sum()))
                rows = np.concatenate([rows[~starred], copies])
        return rows

    def listed(self, constraint: Constraint, format: str, supports: bool = True) -> Table:
        """The constraint as a table, for a format that has no other way to state it."""
        scope = tuple(dict.fromkeys(constraint.scope))
        domains = [self.problem.domains[variable] for variable in scope]
        if assignment_count(domains) > min(MOST_ASSIGNMENTS, self.limits.tuples):
            kind = getattr(constraint, "kind", "constraint")
            raise UnsupportedError(
                f"{self.problem.locate(constraint)}: {format} cannot state this {kind}, and its {len(scope)} variables "
                "have too many assignments to list; write XCSP3 instead"
            )
        return list_constraint(constraint, self.problem.domains, self.budget, supports)


def _fold(rows: NDArray[np.int64], columns: Sequence[int], domains: Sequence[Domain]) -> NDArray[np.int64]:
    folded = np.full((len(rows), len(domains)), STAR, dtype=np.int64)
    kept = np.ones(len(rows), dtype=np.bool_)
    for cells, column in zip(rows.T, columns, strict=True):
        starred, before = cells == STAR, folded[:, column]
        kept &= starred | ((domains[column].indexes_of(cells) >= 0) & ((before == STAR) | (before == cells)))
        folded[:, column] = np.where(starred, before, cells)
    return np.asarray(folded[kept])


def _sorted_once(rows: NDArray[np.int64]) -> NDArray[np.int64]:
    if len(rows) < 2 or not rows.shape[1]:
        return rows[:1]
    # Subtracting 1 wraps a star round to the top, where XCSP3 sorts it.
    rows = rows[np.lexsort((rows - 1).T[::-1])]
    return np.asarray(rows[np.concatenate([[True], (rows[1:] != rows[:-1]).any(axis=1)])])
