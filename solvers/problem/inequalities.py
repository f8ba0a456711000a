"""Recognising the binary tables that forbid equal values."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .domain import Domain
from .network import Network, Tabulated
from .relation import Relation


def _forbids_equality(relation: Relation, first: Domain, second: Domain) -> bool:
    if first == second:
        return not relation.dense[:: first.size + 1].any()
    partners = second.indexes_of(first.values)
    return not relation.dense[(np.arange(first.size) * second.size + partners)[partners >= 0]].any()


def inequalities(network: Network, constraints: Iterable[int]) -> list[int]:
    """Those of the constraints under which their two variables cannot be equal, whatever else they forbid."""
    known: dict[tuple[Relation, Domain, Domain], bool] = {}
    found = []
    for number in constraints:
        constraint = network.constraints[number]
        if isinstance(constraint, Tabulated) and constraint.relation.matrices_fit:
            key = constraint.relation, network.domains[constraint.scope[0]], network.domains[constraint.scope[1]]
            if key not in known:
                known[key] = _forbids_equality(*key)
            if known[key]:
                found.append(number)
    return found
