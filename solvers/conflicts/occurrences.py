"""Which constraints lie on which variables, and which of them an assignment breaks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..problem.constraint import STAR, Table
from ..problem.problem import Problem

CELLS_A_CLAUSE = 8
"""Building a table costs as much as a clause for every so many of its cells."""


class Occurrences:
    """Constraints go by their positions in the problem. Immutable."""

    def __init__(self, problem: Problem) -> None:
        self._constraints = constraints = problem.constraints
        scopes = [constraint.scope for constraint in constraints]
        self._arities = np.fromiter(map(len, scopes), np.int64, len(scopes))
        self._firsts = self._arities.cumsum() - self._arities
        self._variables = np.fromiter(chain.from_iterable(scopes), np.int32, int(self._arities.sum()))
        owners = np.repeat(np.arange(len(scopes), dtype=np.int32), self._arities)
        self._by_variable = owners[np.argsort(self._variables)]
        self._starts: list[int] = [0, *np.bincount(self._variables, minlength=len(problem.names)).cumsum().tolist()]

        rows = {
            position: each.cells
            for position, each in enumerate(constraints)
            if isinstance(each, Table) and not each.supports and len(each.cells) == 1
        }
        self._falsifying = np.full(len(owners), STAR)
        """Beside `_variables`: the only value with which the constraint can fail, if it is a clause."""
        if rows:
            self._falsifying[np.isin(owners, list(rows))] = np.concatenate(list(rows.values()), axis=None)

        cells = [each.cells.size if isinstance(each, Table) else len(each.scope) for each in constraints]
        self.weights = 1 + np.array(cells, np.int64) // CELLS_A_CLAUSE
        """What each costs to build, counted in clauses."""
        self.loads: list[float] = np.bincount(self._variables, self.weights[owners], len(problem.names)).tolist()
        """By variable, the weight of all its constraints."""

    def on(self, variable: int) -> NDArray[np.int32]:
        return self._by_variable[self._starts[variable] : self._starts[variable + 1]]

    def broken(self, values: Sequence[int], changed: Sequence[int] | None = None) -> list[int]:
        """Among those on the changed variables, or among all. Clauses that hold are sifted out together."""
        suspects = np.full(len(self._constraints), changed is None)
        for variable in changed or ():
            suspects[self.on(variable)] = True
        positions = np.flatnonzero(suspects)
        arities = self._arities[positions]
        owners = np.repeat(positions, arities)
        places = np.arange(len(owners)) + np.repeat(self._firsts[positions] - arities.cumsum() + arities, arities)
        falsifying, taken = self._falsifying[places], np.asarray(values, np.int64)[self._variables[places]]
        suspects[owners[(falsifying != taken) & (falsifying != STAR)]] = False
        return [each for each in np.flatnonzero(suspects).tolist() if not self._constraints[each].holds(values)]
