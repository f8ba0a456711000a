"""What an engine has left of a problem, in the problem's own terms."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..lowering.relation import Tuples
from ..problem.constraint import Constraint, Table
from ..problem.domain import Domain
from ..problem.problem import Problem
from .minimiser import TuplesLeft


class Remainder:
    def __init__(
        self,
        problem: Problem,
        engine: Engine | None,
        learned: Sequence[tuple[tuple[int, ...], Tuples]] = (),
        left: TuplesLeft | None = None,
        values_only: bool = False,
    ) -> None:
        """Without an engine nothing has been removed or tabulated. `learned` is a propagator's, `left` a minimiser's.

        With `values_only` it reads just the domains, and no constraint counts as tabulated.
        """
        self._problem = problem
        self._engine = engine
        self._learned = learned
        self._left = left
        self._origins = engine.network.origins if engine and not values_only else {}
        self._tables: dict[int, tuple[tuple[int, ...], NDArray[np.int64]]] = {}
        """By place, in a copy that was pickled."""

    @cached_property
    def domains(self) -> tuple[Domain, ...]:
        if self._engine is None:
            return self._problem.domains
        engine = self._engine
        sizes, part_of = engine.sizes().tolist(), cache(_part_of)
        return tuple(
            domain if sizes[variable] == domain.size else part_of(domain, tuple(engine.runs(variable)))
            for variable, domain in enumerate(engine.network.domains[: len(self._problem.names)])
        )

    def __getstate__(self) -> dict[str, object]:
        """An engine cannot be pickled, so what it holds is read out."""
        tables = {place: self.table(place) for place in self.places if self._origins[place] >= 0}
        read_out = {"domains": self.domains, "_tables": tables, "_learned_tables": self._learned_tables}
        return {**vars(self), **read_out, "_engine": None, "_learned": (), "_left": None}

    @property
    def places(self) -> list[int]:
        """The positions of the stated constraints that are tabulated."""
        return sorted(place for place in self._origins if self._problem.constraints[place].scope)

    def tuple_count(self, place: int) -> int:
        number = self._origins[place]
        if number < 0:
            return self.domains[self._problem.constraints[place].scope[0]].size
        if self._engine is None:
            return len(self._tables[place][1])
        return self._left.count(number) if self._left else self._engine.live_count(number)

    def table(self, place: int) -> tuple[tuple[int, ...], NDArray[np.int64]]:
        """The constraint's distinct variables, and its allowed tuples that are left."""
        number = self._origins[place]
        if number < 0:
            variable = self._problem.constraints[place].scope[0]
            return (variable,), self.domains[variable].values.reshape(-1, 1)
        if self._engine is None:
            return self._tables[place]
        network = self._engine.network
        scope = network.scopes[number]
        if self._left:
            return scope, self._integers(scope, self._left.tuples(number))
        return scope, self._integers(scope, network.relation(number).tuples[self._engine.live_rows(number)])

    def _integers(self, scope: Sequence[int], tuples: Tuples) -> NDArray[np.int64]:
        assert self._engine is not None
        domains = self._engine.network.domains
        return np.stack([domains[each].values_at(column) for each, column in zip(scope, tuples.T, strict=True)], axis=1)

    @cached_property
    def _learned_tables(self) -> list[Table]:
        stated = len(self._problem.names)
        return [Table(scope, self._integers(scope, tuples)) for scope, tuples in self._learned if max(scope) < stated]

    def problem(self) -> Problem:
        """The same solutions, stated with the reduced domains and tables, and with any relations that were learned."""
        stated = self._problem
        constraints: list[Constraint] = list(stated.constraints)
        for place in self.places:
            # A unary constraint stays as it is: its table could be as long as a wide domain.
            if self._origins[place] >= 0:
                constraints[place] = Table(*self.table(place))
                constraints[place].name = stated.constraints[place].name
        return restated(stated, self.domains, [*constraints, *self._learned_tables])

    def narrowed(self) -> Problem:
        """The stated constraints on the reduced domains."""
        return restated(self._problem, self.domains, self._problem.constraints)

    def refutation(self) -> Problem:
        """The problem's variables under one table that allows nothing."""
        empty = [Table([0], np.empty((0, 1), dtype=np.int64))] if self._problem.names else self._problem.constraints
        return restated(self._problem, self._problem.domains, empty)


def _part_of(domain: Domain, runs: Sequence[tuple[int, int]]) -> Domain:
    """The runs are of indexes, so one may span a gap of the domain."""
    spans = Domain(map(tuple, domain.values_at(runs).tolist()))
    return spans if len(domain.intervals) == 1 else spans & domain


def restated(problem: Problem, domains: Sequence[Domain], constraints: Sequence[Constraint]) -> Problem:
    return problem.restated(domains, constraints)
