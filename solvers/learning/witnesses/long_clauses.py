"""The tuples that are left of long clauses, as one bit each. The engine's tables would list them all."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ...core.engine import Engine
from ...lowering.network import Tabulated
from ...lowering.relation import Relation, Tuples, distinct_rows
from ..solver import FEW_BOOLEAN_CONFLICTS
from .completion import Completion
from .cubes import CubeSearch

FEWEST_ROWS = 2**6
MOST_ROWS = 2**16
POOL = 64

Scope = tuple[int, ...]


def _is_long(relation: Relation) -> bool:
    few = relation.space - relation.count <= FEW_BOOLEAN_CONFLICTS
    return few and FEWEST_ROWS <= relation.space <= MOST_ROWS and max(relation.sizes) <= 2


def _pools(scopes: set[Scope]) -> Iterator[tuple[list[int], list[Scope]]]:
    """Some variables, and the scopes that lie within them. Those that share the commonest variables come together."""
    ranks = {variable: rank for rank, (variable, _) in enumerate(Counter(chain.from_iterable(scopes)).most_common())}
    variables: set[int] = set()
    members: list[Scope] = []
    for scope in sorted(scopes, key=lambda scope: sorted([ranks[variable] for variable in scope])):
        if members and (variables.isdisjoint(scope) or len(variables.union(scope)) > POOL):
            yield sorted(variables), members
            variables, members = set(), []
        variables.update(scope)
        members.append(scope)
    if members:
        yield sorted(variables), members


class LongClauses:
    """What is left of one depends only on its variables that are not fixed, so those that have the same share it."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        constraints = enumerate(engine.network.constraints)
        self.numbers = {
            number for number, each in constraints if isinstance(each, Tabulated) and _is_long(each.relation)
        }
        self._search: CubeSearch | None = None
        self._scopes: dict[int, Scope] = {}
        self._places: dict[Scope, int] = {}

    def settle(self, completion: Completion) -> None:
        """Each value left is in a solution. After Stopped, a later call goes on."""
        if self.numbers:
            self._search = self._search or self._prepare(completion)
            self._search.run()

    def _prepare(self, completion: Completion) -> CubeSearch:
        sizes, scopes = self._engine.sizes().tolist(), self._engine.network.scopes
        for number in self.numbers:
            self._scopes[number] = tuple(sorted([variable for variable in scopes[number] if sizes[variable] > 1]))
        pools: list[list[int]] = []
        pool_of: list[int] = []
        masks: list[int] = []
        for variables, members in _pools(set(self._scopes.values())):
            self._engine.budget.check()
            bits = {variable: 1 << place for place, variable in enumerate(variables)}
            for scope in members:
                self._places[scope] = len(masks)
                pool_of.append(len(pools))
                masks.append(sum([bits[variable] for variable in scope]))
            pools.append(variables + [-1] * (POOL - len(variables)))
        self._offsets = np.cumsum([0, *[-(-(2 ** mask.bit_count()) // 64) for mask in masks]], dtype=np.int64)
        self._engine.budget.reserve(8 * int(self._offsets[-1]))
        self._bits = np.zeros(self._offsets[-1], dtype=np.uint64)
        arrays = np.array(pools, dtype=np.int32), np.array(pool_of, dtype=np.int32), np.array(masks, dtype=np.uint64)
        return CubeSearch(completion, *arrays, self._offsets, self._bits)

    def _bits_of(self, number: int) -> NDArray[np.uint64] | None:
        """None if it is not settled."""
        if self._search is None or number not in self.numbers:
            return None
        place = self._places[self._scopes[number]]
        return self._bits[self._offsets[place] : self._offsets[place + 1]] if place < self._search.settled else None

    def count(self, number: int) -> int:
        """Of any table, how many tuples are left."""
        if (bits := self._bits_of(number)) is not None:
            return int(np.bitwise_count(bits).sum())
        if number not in self.numbers:
            return self._engine.live_count(number)
        domains = [self._engine.domain(variable).tolist() for variable in self._engine.network.scopes[number]]
        conflicts = self._engine.network.relation(number).conflicts.tolist()
        return math.prod(map(len, domains)) - sum(all(map(list.__contains__, domains, row)) for row in conflicts)

    def tuples(self, number: int) -> Tuples:
        """Of any table, those that are left, in lexicographic order."""
        network = self._engine.network
        if (bits := self._bits_of(number)) is None:
            return network.relation(number).tuples[self._engine.live_rows(number)]
        rows = np.flatnonzero(np.unpackbits(bits.astype("<u8").view(np.uint8), bitorder="little"))
        free = {variable: rows >> place & 1 for place, variable in enumerate(self._scopes[number])}
        columns = [
            free[variable] if variable in free else self._engine.domain(variable).repeat(len(rows))
            for variable in network.scopes[number]
        ]
        return distinct_rows(np.stack(columns, axis=1).astype(np.int32), network.relation(number).sizes)
