"""A network as the counter takes it: clauses on its two-valued variables, and the other constraints."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..lowering.network import Forbidden, Network, NormalConstraint, Tabulated
from ..lowering.relation import Relation, Tuples
from ..problem.domain import Domain
from ..structure.ragged import Ragged
from .covers import cover

BOOLEAN = Domain.between(0, 1)
WIDEST_COVERED = 16
CLAUSES_A_VARIABLE = 4
"""A table on two-valued variables stays one if it would take more clauses than this for each."""


def clause_list(clauses: Iterable[Sequence[int]]) -> Ragged:
    listed = list(clauses)
    lengths = np.fromiter(map(len, listed), dtype=np.int64, count=len(listed))
    return Ragged.of_lengths(lengths, np.fromiter(chain.from_iterable(listed), dtype=np.int32))


def joined(parts: Sequence[Ragged]) -> Ragged:
    return Ragged.of_lengths(
        np.concatenate([part.lengths for part in parts]), np.concatenate([part.items for part in parts])
    )


class Formula:
    """The literal `2 * variable + index` says that the variable has the value of that index.

    Variables beyond the network's are helpers, which its own determine.
    """

    def __init__(self, network: Network, budget: Budget) -> None:
        self.domains = list(network.domains)
        self.constraints: list[NormalConstraint] = []
        self.budget = budget
        self._blocks: list[Ragged] = []
        self._clauses: list[Sequence[int]] = []
        tables: dict[Relation, list[NormalConstraint]] = defaultdict(list)
        others = []
        for constraint in network.constraints:
            if type(constraint) is Tabulated:
                tables[constraint.relation].append(constraint)
            else:
                others.append(constraint)
        for relation, uses in tables.items():
            self.add_tables(relation, uses)
        if others:
            self._add_others(others)

    @property
    def clauses(self) -> Ragged:
        return joined([*self._blocks, clause_list(self._clauses)])

    def helper(self) -> int:
        self.domains.append(BOOLEAN)
        return len(self.domains) - 1

    def add_clause(self, literals: Iterable[int]) -> None:
        distinct = dict.fromkeys(literals)
        if not any(literal ^ 1 in distinct for literal in distinct):
            self._clauses.append(list(distinct))

    def add_tables(self, relation: Relation, uses: Sequence[NormalConstraint]) -> None:
        self.budget.check()
        if relation.count == relation.space:
            return
        rows = _conflict_patterns(relation)
        if rows is None:
            self.constraints += uses
        else:
            self._forbid(np.array([each.scope for each in uses], dtype=np.int32), rows, relation.sizes)

    def _forbid(self, scopes: NDArray[np.int32], rows: Tuples, sizes: Sequence[int]) -> None:
        """A clause for each scope and row. In a row, -1 stands for either value."""
        kept = (rows >= 0) & (np.asarray(sizes) == 2)
        literals = 2 * scopes[:, np.nonzero(kept)[1]] + 1 - rows[kept]
        self._blocks.append(Ragged.of_lengths(np.tile(kept.sum(axis=1), len(scopes)), literals.reshape(-1)))

    def _add_others(self, constraints: Sequence[NormalConstraint]) -> None:
        from .gates import Gates

        gates = Gates(self)
        for constraint in constraints:
            self.budget.check()
            sizes = [self.domains[variable].size for variable in constraint.scope]
            if isinstance(constraint, Forbidden) and max(sizes) <= 2:
                self._forbid(np.array([constraint.scope], dtype=np.int32), constraint.rows, sizes)
            elif not gates.translate(constraint):
                self.constraints.append(constraint)


def _conflict_patterns(relation: Relation) -> Tuples | None:
    """Few rows, with -1 for either value, that cover just its conflicts, if its variables have at most two values."""
    if max(relation.sizes) > 2:
        return None
    if relation.space - relation.count == 1:
        return relation.conflicts
    width = int(math.log2(relation.space))
    cubes = cover(~relation.dense, width, CLAUSES_A_VARIABLE * width) if width <= WIDEST_COVERED else None
    if cubes is None:
        return None
    rows = np.full((len(cubes), len(relation.sizes)), -1, dtype=np.int32)
    rows[:, np.asarray(relation.sizes) == 2] = cubes
    return rows
