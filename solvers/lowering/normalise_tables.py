"""From a stated table to its normal form.

Stars are expanded to at most 2^22 cells, and 4,096 rows plus 256 for each. Conflicts become supports if the domains
form at most 2^22 pairs or 2^16 wider tuples, or 32 for each conflict.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..core.budget import Budget
from ..problem.constraint import STAR, Table
from ..problem.domain import Domain
from ..problem.rows import has_star, index_rows
from ..problem.terms import distinct, picked
from .network import Forbidden, NormalConstraint, Refuted, Starred, Tabulated
from .relation import MATRIX_CELL_LIMIT, Relation, Tuples, distinct_rows

EXPANDED_CELL_LIMIT = 2**22
COMPLEMENT_LIMIT = 2**16


def column_values(table: Table, position: int) -> Domain | None:
    """The values in a column of supports, or None if a star admits all."""
    column = table.cells[:, position]
    return None if (column == STAR).any() else Domain.of(column)


def unary_values(table: Table, domain: Domain) -> Domain:
    """What a table on one variable, perhaps repeated, leaves of its domain."""
    indexes = index_rows(table.cells, [0] * len(table.scope), [domain])
    listed = domain if (indexes < 0).any() else Domain.of(domain.values_at(indexes))
    return listed if table.supports else domain - listed


def narrowed_by_conflicts(table: Table, domains: Sequence[Domain]) -> Iterator[tuple[int, Domain]]:
    """The domains left by the forbidden rows that name at most one variable."""
    for variable in dict.fromkeys(table.scope):
        own = np.asarray(table.scope) == variable
        rows = table.rows[(table.rows[:, ~own] == STAR).all(axis=1)][:, own]
        if len(rows) and domains[variable].size:
            yield variable, unary_values(Table([variable] * rows.shape[1], rows, False), domains[variable])


def _expanded(rows: Tuples, sizes: Sequence[int]) -> Tuples | None:
    """The same tuples without stars, unless they are too many."""
    if not has_star(rows):
        return rows
    with np.errstate(over="ignore"):
        count = np.where(rows < 0, np.asarray(sizes, dtype=float), 1.0).prod(axis=1).sum()
    if count * len(sizes) > max(EXPANDED_CELL_LIMIT, 4 * rows.size) or count > 4096 + 256 * len(rows):
        return None
    for position, size in enumerate(sizes):
        starred = rows[:, position] < 0
        copies = np.repeat(rows[starred], size, axis=0)
        copies[:, position] = np.arange(len(copies)) % size
        rows = np.concatenate([rows[~starred], copies])
    return rows


class TableNormaliser:
    """Indexes each array of rows once for all the constraints that apply it to equal domains."""

    def __init__(self, domains: Sequence[Domain], budget: Budget) -> None:
        self._budget = budget
        self._domains = domains
        self._by_source: dict[object, Relation | Tuples] = {}
        self._by_content: dict[object, tuple[Tuples, Relation | None]] = {}

    def normalise(self, table: Table) -> list[NormalConstraint]:
        scope = distinct(table.scope)
        targets = None if len(scope) == len(table.scope) else tuple(map(scope.index, table.scope))
        domains = picked(self._domains, scope)
        key = (id(table.cells), table.supports, targets, domains)
        content = self._by_source.get(key)
        if content is None:
            self._budget.check()
            rows = index_rows(table.cells, targets or range(len(scope)), domains)
            content = self._by_source[key] = self._content(rows, [each.size for each in domains], table.supports)
        if isinstance(content, Relation):
            return [Tabulated(scope, content)]
        self._budget.check()
        return [Starred(scope, content)] if table.supports else list(self._conflicts(scope, content))

    def _content(self, rows: Tuples, sizes: list[int], supports: bool) -> Relation | Tuples:
        plain = _expanded(rows, sizes)
        if plain is None:
            return rows
        step = 1 + len(plain) // 256
        key = (supports, tuple(sizes), len(plain), plain[::step].tobytes())
        twin_rows, twin = self._by_content.get(key, (plain, None))
        if twin is not None and (step == 1 or np.array_equal(twin_rows, plain)):
            return twin
        if supports:
            relation = Relation(sizes, plain)
        elif math.prod(sizes) <= max(MATRIX_CELL_LIMIT if len(sizes) == 2 else COMPLEMENT_LIMIT, 32 * len(plain)):
            relation = Relation.from_conflicts(sizes, plain)
        else:
            return distinct_rows(plain, sizes)
        if not relation.count:
            raise Refuted
        self._by_content[key] = plain, relation
        return relation

    @staticmethod
    def _conflicts(scope: tuple[int, ...], rows: Tuples) -> Iterator[NormalConstraint]:
        if not rows.size:
            return
        if rows.min() >= 0:
            yield Forbidden(scope, rows)
            return
        # Rows with their stars in the same places are plain conflicts on the other variables.
        patterns, kinds = np.unique(rows >= 0, axis=0, return_inverse=True)
        for kind, pattern in enumerate(patterns):
            part = np.unique(rows[kinds.reshape(-1) == kind][:, pattern], axis=0)
            variables = tuple(np.asarray(scope)[pattern].tolist())
            if len(variables) > 1:  # `narrowed_by_conflicts` has dealt with the rest.
                yield Forbidden(variables, np.ascontiguousarray(part))
