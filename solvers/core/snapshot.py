"""A part of the current state, as a network of its own."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..lowering.network import Network, Refuted, Tabulated
from ..lowering.relation import Relation
from ..problem.domain import Domain
from .engine import Engine


def snapshot(engine: Engine, tables: Sequence[int]) -> tuple[Network, list[int]]:
    """The tables' live tuples over the current domains, and the engine's number for each variable of the result.

    The new network's integers are the engine's value indexes, and its rows are in the order of `live_rows`.
    """
    network = engine.network
    variables = sorted({variable for number in tables for variable in network.scopes[number]})
    local = {variable: place for place, variable in enumerate(variables)}
    values = [engine.domain(variable) for variable in variables]
    constraints = []
    for number in tables:
        engine.budget.check()
        scope = tuple([local[variable] for variable in network.scopes[number]])
        relation = network.relation(number)
        sizes = tuple([len(values[variable]) for variable in scope])
        rows = engine.live_rows(number)
        if not len(rows):
            raise Refuted
        if sizes != relation.sizes or len(rows) < relation.count:
            tuples = relation.tuples[rows]
            for position, variable in enumerate(scope):
                if sizes[position] != relation.sizes[position]:
                    tuples[:, position] = np.searchsorted(values[variable], tuples[:, position])
            relation = Relation(sizes, tuples)
        constraints.append(Tabulated(scope, relation))
    return Network(map(Domain.of, values), constraints), variables
