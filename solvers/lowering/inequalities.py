"""Recognising the binary tables that forbid equal values."""

from __future__ import annotations

from collections.abc import Iterable

from ..problem.rows import allows_equal_values
from .network import Network, Tabulated


def inequalities(network: Network, constraints: Iterable[int]) -> list[int]:
    """Those of the constraints under which their two variables cannot be equal, whatever else they forbid."""
    known: dict[tuple[int, int, int], bool] = {}
    found = []
    domains = network.domains
    for number in constraints:
        constraint = network.constraints[number]
        if isinstance(constraint, Tabulated) and (relation := constraint.relation).matrices_fit:
            first, second = domains[constraint.scope[0]], domains[constraint.scope[1]]
            key = id(relation), id(first), id(second)
            if key not in known:
                known[key] = allows_equal_values(relation.dense, first.values, second.values)
            if not known[key]:
                found.append(number)
    return found
