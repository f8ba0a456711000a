"""What the constraints with filters of their own share, and the two that predicates become."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..core.filters import Filter
from ..lowering.network import NormalConstraint
from ..lowering.relation import Relation
from ..lowering.tabulate import tabulate
from ..problem.caching import computed_once
from ..problem.domain import Domain
from .program import Program

Columns: TypeAlias = NDArray[np.int64]
Truths: TypeAlias = NDArray[np.bool_]

SMALL = 2**16
"""A constraint has a relation if its domains form no more tuples than this..."""
ALL_SMALL = 2**24
"""...nor more than its even share of this."""
ALL_RESIDUE_CELLS = 2**26


class SmallRelations:
    """The relations of one network's constraints, made when first asked for. By then the domains are final."""

    def __init__(self, domains: Sequence[Domain]) -> None:
        self.domains = domains
        self.constraint_count = 0
        self._known: dict[object, Relation | None] = {}

    def of(self, constraint: Propagated) -> Relation | None:
        limit = max(min(SMALL, ALL_SMALL // self.constraint_count, 32 * SMALL // len(constraint.variables)), 64)
        space = 1
        for variable in constraint.scope:
            space *= self.domains[variable].size
            if space > limit:
                return None
        variables = dict.fromkeys((*constraint.scope, *constraint.variables))
        domains = tuple([self.domains[variable] for variable in variables])
        positions = {variable: position for position, variable in enumerate(variables)}
        sizes = tuple([domain.size for domain in domains[: len(constraint.scope)]])
        pattern = tuple([positions[variable] for variable in constraint.variables])
        settings = [getattr(constraint, field.name) for field in fields(constraint)[1:]]
        key = (type(constraint), domains, sizes, pattern, *settings)
        if key not in self._known:
            dense = constraint.tabulate(domains, pattern)
            self._known[key] = Relation.from_dense(sizes, dense) if dense.any() else None
        return self._known[key]


@dataclass(eq=False)
class Propagated(NormalConstraint):
    """A constraint with a compiled filter. Unless a subclass says otherwise, its `variables` may repeat."""

    kind: ClassVar[str]
    positional: ClassVar[bool] = False
    """Whether its filter takes the scope for its variables. If not, the scope leaves out the fixed ones."""
    variables: tuple[int, ...]

    def attach(self, scope: tuple[int, ...], relations: SmallRelations) -> None:
        self.scope = scope
        self._relations = relations
        relations.constraint_count += 1

    @computed_once
    def relation(self) -> Relation | None:
        return self._relations.of(self)

    def tabulate(self, domains: Sequence[Domain], pattern: Sequence[int]) -> Truths:
        """Whether each tuple of the domains is allowed. `pattern` has the position of each of the `variables`."""
        later = space = math.prod(domain.size for domain in domains)
        columns = []
        for domain in domains:
            later //= domain.size
            columns.append(domain.values[np.arange(space) // later % domain.size])
        return self.allows(np.stack([columns[position] for position in pattern]))

    def allows(self, columns: Columns) -> Truths:
        """Judge many tuples at once; `columns[i]` holds the integers of `variables[i]`."""
        raise NotImplementedError


@dataclass(eq=False)
class Linear(Propagated):
    """A weighted sum of distinct variables lies from `lowest` to `highest`, or differs from that one number."""

    kind = "linear"
    positional = True
    coefficients: tuple[int, ...]
    lowest: int
    highest: int
    differs: bool = False

    def allows(self, columns: Columns) -> Truths:
        total = np.asarray(self.coefficients) @ columns
        return np.asarray(((self.lowest <= total) & (total <= self.highest)) != self.differs)

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .linear_filter import SumOutside, SumWithin

        return (SumOutside if self.differs else SumWithin)(engine, number, self.coefficients, self.lowest, self.highest)


@dataclass(eq=False)
class Predicate(Propagated):
    """Any expression on distinct variables."""

    kind = "expression"
    positional = True
    program: Program

    def tabulate(self, domains: Sequence[Domain], pattern: Sequence[int]) -> Truths:
        return tabulate(self.program.predicate, domains)

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .expression_filter import ExpressionFilter

        # A residue is a whole tuple for each value, which very many wide predicates cannot afford.
        share = ALL_RESIDUE_CELLS // self._relations.constraint_count
        return ExpressionFilter(engine, number, self.program.steps, self.program.seeks_supports, share)
