"""A network restated with a variable for each table, whose values are the table's rows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..core.engine import Engine
from ..core.filters import Filter
from ..core.room import require_room
from ..lowering.network import Network, NormalConstraint
from ..lowering.relation import Relation
from ..pairwise.links import pair_links
from ..problem.domain import Domain
from .link_filters import AgreementFilter, HiddenLinkFilter

LINK_BYTES = 1024
"""About what one link costs in Python objects, its filter included."""

NUMBERED_SPACE = 2**12
"""While the shared variables form no more tuples than this, a tuple's rank among them all serves as its key."""


class Encoding(NamedTuple):
    """The original variables keep their numbers, and the tuple variables follow."""

    network: Network
    blame: list[int]
    """For each constraint, an original one that it helps to state."""
    tables: Sequence[int] = ()
    """For each tuple variable, its original constraint."""
    dropped: frozenset[int] = frozenset()
    """The original variables that only tuple variables stand for. Each is left one dummy value and no constraint."""


class HiddenLinks(NormalConstraint):
    """The row that the first variable names holds, at the `positions`, the values of the other variables."""

    def __init__(self, scope: tuple[int, ...], table: Relation, positions: Sequence[int]) -> None:
        self.scope = scope
        self.table = table
        self.positions = positions

    def make_filter(self, engine: Engine, number: int) -> Filter:
        return HiddenLinkFilter(engine, number, self.table, self.positions)


class Agreement(NormalConstraint):
    """Two tuple variables name rows with equal keys, and so with equal values for the variables that they share."""

    def __init__(self, scope: tuple[int, ...], keys: Sequence[NDArray[np.int32]], key_count: int) -> None:
        self.scope = scope
        self.keys = keys
        self.key_count = key_count

    def make_filter(self, engine: Engine, number: int) -> Filter:
        return AgreementFilter(engine, number, self.keys, self.key_count)


def _agreements(network: Network, tables: Sequence[int], minimal: bool, budget: Budget) -> Iterator[Agreement]:
    scopes = [network.scopes[number] for number in tables]
    relations = [network.relation(number) for number in tables]
    links = pair_links(scopes, budget, minimal=minimal, trivial=True)
    counts = np.array([relation.count for relation in relations], dtype=np.int64)[links.constraints.items]
    size = LINK_BYTES * len(links) + 4 * int(counts[np.repeat(links.variables.lengths > 1, 2)].sum())
    require_room(
        f"the {len(links):,} links between tuple variables", budget, size, len(links), "the hidden encoding has none"
    )
    ranks: dict[tuple[Relation, tuple[int, ...]], NDArray[np.int32]] = {}
    for variables, ends in links:
        budget.check()
        scope = tuple([len(network.domains) + end for end in ends])
        sides = [(relations[end], tuple(map(scopes[end].index, variables))) for end in ends]
        sizes = [network.domains[variable].size for variable in variables]
        if len(variables) == 1 or math.prod(sizes) <= NUMBERED_SPACE:
            for relation, positions in sides:
                if (relation, positions) not in ranks:
                    strides = np.cumprod([1, *sizes[:-1]])
                    ranks[relation, positions] = (relation.tuples[:, positions] @ strides).astype(np.int32)
            yield Agreement(scope, [ranks[side] for side in sides], math.prod(sizes))
        else:
            keys = _numbered(np.concatenate([relation.tuples[:, positions] for relation, positions in sides]), sizes)
            yield Agreement(scope, np.split(keys, [sides[0][0].count]), int(keys.max()) + 1)


def _numbered(rows: NDArray[np.int32], sizes: Sequence[int]) -> NDArray[np.int32]:
    """Consecutive numbers, equal for equal rows."""
    keys, space = np.zeros(len(rows), dtype=np.int64), 1
    for column, size in zip(rows.T, sizes, strict=True):
        if space * size >= 2**63:
            keys, space = np.unique(keys, return_inverse=True)[1], len(rows)
        keys, space = keys * size + column, space * size
    return np.unique(keys, return_inverse=True)[1].astype(np.int32)


def encode_tables(
    network: Network, constraints: Sequence[int], kind: str, budget: Budget, minimal: bool = False
) -> Encoding:
    """The `hidden`, `dual` or `double` encoding of the given constraints.

    A constraint that is no table stays as it is, and so does a binary one in the hidden encoding. The dual encoding
    keeps the variables of the former, with hidden links, and those in no constraint.
    """
    scopes = network.scopes
    tables = [number for number in network.tables(constraints) if kind != "hidden" or len(scopes[number]) > 2]
    blame = sorted(set(constraints) - set(tables))
    encoded = [network.constraints[number] for number in blame]
    dropped = {variable for number in tables for variable in scopes[number]} if kind == "dual" else set()
    dropped -= {variable for number in blame for variable in scopes[number]}
    dummy = Domain.between(0, 0)
    domains = [dummy if variable in dropped else domain for variable, domain in enumerate(network.domains)]
    for number in tables:
        budget.check()
        relation = network.relation(number)
        if linked := {place: variable for place, variable in enumerate(scopes[number]) if variable not in dropped}:
            encoded.append(HiddenLinks((len(domains), *linked.values()), relation, list(linked)))
            blame.append(number)
        domains.append(Domain.between(0, relation.count - 1))
    if kind != "hidden":
        for link in _agreements(network, tables, minimal, budget):
            encoded.append(link)
            blame.append(tables[link.scope[0] - len(network.domains)])
    return Encoding(Network(domains, encoded), blame, tables, frozenset(dropped))
