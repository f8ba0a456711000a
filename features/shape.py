"""What several groups of features need to know of a network, worked out once."""

from __future__ import annotations

from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from portfolio.solvers import Budget, Network, Tabulated


class Shape:
    def __init__(self, network: Network, budget: Budget) -> None:
        self.network = network
        self.budget = budget
        self.sizes = np.array([domain.size for domain in network.domains], dtype=np.int64)
        self.arities = np.array([len(scope) for scope in network.scopes], dtype=np.int64)
        self.tables = [(each.scope, each.relation) for each in network.constraints if isinstance(each, Tabulated)]
        """The scope and relation of each table."""
        self._counts: dict[tuple[int, int], NDArray[np.int64]] = {}

    @cached_property
    def degrees(self) -> NDArray[np.intp]:
        """How many constraints each variable is in."""
        return np.bincount(np.fromiter(chain.from_iterable(self.network.scopes), np.intp), minlength=len(self.sizes))

    @cached_property
    def columns(self) -> dict[int, list[tuple[int, int]]]:
        """For each variable that is in a table: those tables, and its position in each."""
        columns: dict[int, list[tuple[int, int]]] = {}
        for table, (scope, _) in enumerate(self.tables):
            for position, variable in enumerate(scope):
                columns.setdefault(variable, []).append((table, position))
        return columns

    def value_counts(self, table: int, position: int) -> NDArray[np.int64]:
        relation = self.tables[table][1]
        key = id(relation), position
        if key not in self._counts:
            self.budget.check()
            self._counts[key] = relation.value_counts(position)
        return self._counts[key]

    def variable_rank(self, variable: int) -> tuple[Any, ...]:
        """A sort key that no renaming or reordering changes, so that samples do not depend on them either."""
        tuples = sum(self.tables[table][1].count for table, _ in self.columns.get(variable, ()))
        return int(self.sizes[variable]), int(self.degrees[variable]), tuples

    def table_rank(self, table: int) -> tuple[Any, ...]:
        scope, relation = self.tables[table]
        return len(scope), relation.count, sorted(self.degrees[list(scope)].tolist())
