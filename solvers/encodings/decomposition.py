"""Binary decomposition: a constraint is replaced by binary ones on its own variables, with the same solutions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from ..core.budget import Budget
from ..core.room import require_room
from ..globals.normal import SMALL, SmallRelations
from ..globals.propagated import Distinct
from ..lowering.network import Network, NormalConstraint, Tabulated
from ..lowering.relation import MATRIX_CELL_LIMIT, Relation
from ..problem.domain import Domain
from .encoding import LINK_BYTES, Encoding

JOIN_CELL_LIMIT = 2**26
"""Whether the projections are enough is a hard question, so a table whose partial joins pass this stays whole."""


def binary_projections(relation: Relation, budget: Budget) -> dict[tuple[int, int], Relation] | None:
    """The projections that forbid something, by pair of positions, if together they say as much as the relation."""
    sizes, tuples = relation.sizes, relation.tuples
    if np.prod(sorted(sizes)[-2:], dtype=float) > MATRIX_CELL_LIMIT or sum(sizes) ** 2 > 2 * JOIN_CELL_LIMIT:
        return None
    projections = {}
    joined = np.arange(sizes[0], dtype=np.int32).reshape(-1, 1)
    for later in range(1, len(sizes)):
        if len(joined) * sizes[later] > JOIN_CELL_LIMIT:
            return None
        allowed = np.ones((len(joined), sizes[later]), dtype=np.bool_)
        for earlier in range(later):
            budget.check()
            matrix = np.zeros((sizes[earlier], sizes[later]), dtype=np.bool_)
            matrix[tuples[:, earlier], tuples[:, later]] = True
            if not matrix.all():
                allowed &= matrix[joined[:, earlier]]
                projections[earlier, later] = Relation.from_dense(matrix.shape, matrix)
        count = np.count_nonzero(allowed)
        if later == len(sizes) - 1:
            return projections if count == relation.count else None
        if count * later > JOIN_CELL_LIMIT // 8:
            return None
        rows, values = np.nonzero(allowed)
        joined = np.column_stack([joined[rows], values.astype(np.int32)])
    return None


def _unequal(one: Domain, other: Domain, offsets: tuple[int, int], excepted: tuple[int, ...]) -> Relation | None:
    """None if it is too large to tabulate, or allows nothing."""
    if one.size * other.size > SMALL:
        return None
    dense = Distinct((0, 1), offsets, excepted).tabulate((one, other), (0, 1))
    return Relation.from_dense((one.size, other.size), dense) if dense.any() else None


def decompose_network(network: Network, constraints: Sequence[int], budget: Budget) -> Encoding:
    """Parts of different constraints on the same pair stay apart: their intersection could prune more than GAC."""
    projections_of = cache(lambda relation: binary_projections(relation, budget))

    unequal, relations = cache(_unequal), SmallRelations(network.domains)
    cliques = [
        len(each.scope) for each in map(network.constraints.__getitem__, constraints) if isinstance(each, Distinct)
    ]
    edges = sum(math.comb(size, 2) for size in cliques)
    require_room(f"{edges:,} inequalities", budget, LINK_BYTES * edges, edges, "ct keeps allDifferent whole")

    def clique(whole: Distinct) -> Iterator[NormalConstraint]:
        for (one, first), (other, second) in combinations(zip(whole.variables, whole.offsets, strict=True), 2):
            budget.check()
            if relation := unequal(network.domains[one], network.domains[other], (first, second), whole.excepted):
                yield Tabulated((one, other), relation)
            else:
                part = Distinct((one, other), (first, second), whole.excepted)
                part.attach(part.variables, relations)
                yield part

    def parts(constraint: NormalConstraint) -> Iterator[NormalConstraint]:
        scope = constraint.scope
        if isinstance(constraint, Distinct):
            yield from clique(constraint)
        elif len(scope) == 2 or constraint.relation is None or (pairs := projections_of(constraint.relation)) is None:
            yield constraint
        else:
            yield from (Tabulated((scope[one], scope[other]), each) for (one, other), each in pairs.items())

    encoded = [(part, number) for number in constraints for part in parts(network.constraints[number])]
    return Encoding(Network(network.domains, [part for part, _ in encoded]), [number for _, number in encoded])
