"""The normal form that every algorithm works on: variables and values are indexes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ..interface import Refuted as Refuted
from ..problem.domain import Domain
from .relation import Relation, Tuples

if TYPE_CHECKING:
    from ..core.engine import Engine
    from ..core.filters import Filter
    from ..problem.annotations import Annotations
    from .cost import Cost


class NormalConstraint:
    """A constraint on two or more distinct variables. A subclass that is no table brings its own filter."""

    scope: tuple[int, ...]

    @property
    def relation(self) -> Relation | None:
        """Its allowed tuples, never empty, if they are few enough to list. Table algorithms work on those that have."""
        return None

    @property
    def nogood(self) -> Sequence[int] | None:
        """Its one forbidden tuple, if it is a clause."""
        return None

    def make_filter(self, engine: Engine, number: int) -> Filter:
        raise NotImplementedError


class Tabulated(NormalConstraint):
    def __init__(self, scope: tuple[int, ...], relation: Relation) -> None:
        self.scope = scope
        self._relation = relation

    @property
    def relation(self) -> Relation:
        return self._relation

    @property
    def nogood(self) -> Sequence[int] | None:
        relation = self._relation
        return relation.conflicts[0].tolist() if relation.space - relation.count == 1 else None


class Forbidden(NormalConstraint):
    """Distinct conflicts without stars, which leave too many tuples to list."""

    def __init__(self, scope: tuple[int, ...], rows: Tuples) -> None:
        self.scope = scope
        self.rows = rows

    @property
    def nogood(self) -> Sequence[int] | None:
        return self.rows[0].tolist() if len(self.rows) == 1 else None

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from ..gac.conflicts import ConflictFilter

        return ConflictFilter(engine, number, self.rows)


class Starred(NormalConstraint):
    """Supports whose stars, written -1, stand for too many tuples to list."""

    def __init__(self, scope: tuple[int, ...], rows: Tuples) -> None:
        self.scope = scope
        self.rows = rows

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from ..gac.short_table import ShortTableFilter

        return ShortTableFilter(engine, number, self.rows)


class Network:
    """No domain or table is empty, and unary constraints are folded into the domains.

    The problem's variables come first. Any after them are helpers, whose values those determine.
    """

    def __init__(
        self,
        domains: Iterable[Domain],
        constraints: Iterable[NormalConstraint],
        origins: dict[int, int] | None = None,
        cost: Cost | None = None,
        annotations: Annotations | None = None,
    ) -> None:
        self.domains = tuple(domains)
        self.constraints = tuple(constraints)
        self.origins = origins or {}
        """For each stated constraint that was tabulated, by position: its number here, or -1 if it is unary."""
        self.cost = cost
        """What `Problem.costing` counts, if there is an objective."""
        self.annotations = annotations

    @cached_property
    def scopes(self) -> tuple[tuple[int, ...], ...]:
        return tuple([constraint.scope for constraint in self.constraints])

    def tables(self, constraints: Iterable[int] | None = None) -> list[int]:
        """Those of the constraints, or of all, that have a relation."""
        numbers = range(len(self.constraints)) if constraints is None else constraints
        return [number for number in numbers if self.constraints[number].relation is not None]

    def relation(self, number: int) -> Relation:
        relation = self.constraints[number].relation
        if relation is None:
            raise ValueError(f"constraint {number} is not tabulated")
        return relation

    def integers(self, indexes: Iterable[int]) -> list[int]:
        """What a value index for each variable stands for."""
        return [
            domain.lowest + int(index) if len(domain.intervals) == 1 else int(domain.values[index])
            for domain, index in zip(self.domains, indexes, strict=True)
        ]
