"""What several groups of features need to know of a network, worked out once and kept in arrays."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import chain

import numpy as np

from portfolio.solvers import Budget, Network, Tabulated

from .summary import Floats, Integers, evenly

MOST_CELLS = 2**17
MOST_COLUMNS = 2**13


class Shape:
    """Tables are numbered among themselves. A column is one position of one table; columns follow the tables."""

    def __init__(self, network: Network, budget: Budget) -> None:
        self.network = network
        self.budget = budget
        self.sizes = np.array([domain.size for domain in network.domains], dtype=np.int64)
        self.arities = np.fromiter(map(len, network.scopes), np.int64, len(network.scopes))
        tables = [each for each in network.constraints if isinstance(each, Tabulated)]
        self.scopes = [table.scope for table in tables]
        self.relations = [table.relation for table in tables]
        self.table_arities = np.fromiter(map(len, self.scopes), np.int64, len(tables))
        self.first_columns = np.cumsum(self.table_arities) - self.table_arities
        self.column_tables = np.repeat(np.arange(len(tables)), self.table_arities)
        self.column_variables = np.fromiter(chain.from_iterable(self.scopes), np.int64, len(self.column_tables))
        self.table_degrees = np.bincount(self.column_variables, minlength=len(self.sizes))
        """How many tables each variable is in."""

    @cached_property
    def degrees(self) -> Integers:
        """How many constraints each variable is in."""
        if len(self.scopes) == len(self.arities):
            return self.table_degrees
        return np.bincount(np.fromiter(chain.from_iterable(self.network.scopes), np.intp), minlength=len(self.sizes))

    @cached_property
    def tuple_counts(self) -> Floats:
        return np.array([relation.count for relation in self.relations], dtype=float)

    @cached_property
    def log_spaces(self) -> Floats:
        """log2 of how many tuples each table's domains could form."""
        logs = {relation: math.log2(relation.space) for relation in set(self.relations)}
        return np.fromiter(map(logs.__getitem__, self.relations), float, len(self.relations))

    @cached_property
    def variable_ranks(self) -> Integers:
        """A sort key that no renaming or reordering changes, so that samples do not depend on them either."""
        tuples = np.bincount(self.column_variables, self.tuple_counts[self.column_tables], len(self.sizes))
        keys = np.stack([tuples, self.degrees, self.sizes])
        order = np.lexsort(keys)
        ranks = np.zeros(len(order), dtype=np.int64)
        ranks[order[1:]] = np.cumsum(np.diff(keys[:, order]).any(axis=0))
        return ranks

    def ranked_tables(self, tables: Integers) -> Integers:
        """In an order that, like that of the variables, owes nothing to the file but its ties."""
        return tables[np.lexsort([key[tables] for key in self._table_keys])]

    @cached_property
    def _table_keys(self) -> list[Floats | Integers]:
        degrees = self.degrees[self.column_variables].astype(float)
        sums = [np.bincount(self.column_tables, degrees**power) for power in (2, 1)]
        return [*sums, self.tuple_counts, self.table_arities]

    @cached_property
    def cells(self) -> Cells:
        """Of the variables that are in tables; or, where their values and tables are too many, of a sample."""
        variables = np.flatnonzero(self.table_degrees)
        excess = max((self.table_degrees * self.sizes).sum() / MOST_CELLS, len(self.column_tables) / MOST_COLUMNS)
        if excess > 1:
            variables = variables[np.argsort(self.variable_ranks[variables], kind="stable")]
            variables = variables[evenly(len(variables), max(1, int(len(variables) / excess)))]
        return Cells(self, variables)


class Cells:
    """For some variables, one cell for each value in each of the variable's tables."""

    def __init__(self, shape: Shape, variables: Integers) -> None:
        self.variables = variables
        self.sizes = shape.sizes[variables]
        self.value_count = int(self.sizes.sum())
        first_values = np.full(len(shape.sizes), -1)
        first_values[variables] = np.cumsum(self.sizes) - self.sizes
        columns = np.flatnonzero(first_values[shape.column_variables] >= 0)
        owners = shape.column_variables[columns]
        self.tables, self.lengths = shape.column_tables[columns], shape.sizes[owners]
        """For each column of these variables: its table, and its number of cells."""
        positions = (columns - shape.first_columns[self.tables]).tolist()
        keys = list(zip(map(shape.relations.__getitem__, self.tables.tolist()), positions, strict=True))
        counted = {}
        for relation, position in set(keys):
            shape.budget.check()
            counted[relation, position] = relation.value_counts(position)
        self.counts = np.concatenate([np.zeros(0), *map(counted.__getitem__, keys)])
        """The tuples that hold the value."""
        self._values = np.repeat(first_values[owners] - (np.cumsum(self.lengths) - self.lengths), self.lengths)
        self._values += np.arange(len(self.counts))

    def by_value(self, numbers: Floats) -> Floats:
        """Sum a number for each cell over the tables."""
        return np.bincount(self._values, numbers, minlength=self.value_count).astype(float, copy=False)
