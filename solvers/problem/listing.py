"""List a constraint's tuples in plain Python, for a format or a statement that needs a table."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import compress, islice, product

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from .constraint import Constraint, Table
from .domain import Domain

MOST_ASSIGNMENTS = 2_000_000
"""Each costs a Python call, so this is a matter of seconds."""


def assignment_count(domains: Sequence[Domain]) -> int:
    return math.prod(domain.size for domain in domains)


def list_supports(
    scope: Sequence[int], domains: Sequence[Domain], test: Callable[[tuple[int, ...]], object], budget: Budget
) -> Table:
    """The rows of `domains`, one for each variable of the scope, that pass the test."""
    assignments = product(*domains)
    blocks: list[NDArray[np.int64]] = [np.empty((0, len(scope)), dtype=np.int64)]
    while block := list(islice(assignments, 4096)):
        budget.check()
        kept = list(compress(block, map(test, block)))
        blocks.append(np.array(kept, dtype=np.int64).reshape(len(kept), len(scope)))
    return Table(scope, np.concatenate(blocks))


def list_constraint(constraint: Constraint, domains: Sequence[Domain], budget: Budget, supports: bool = True) -> Table:
    """Its supports or its conflicts. `domains` are the whole problem's."""
    scope = tuple(dict.fromkeys(constraint.scope))
    values = [0] * (max(scope, default=0) + 1)

    def test(row: tuple[int, ...]) -> bool:
        for variable, value in zip(scope, row, strict=True):
            values[variable] = value
        return constraint.holds(values) == supports

    return Table(scope, list_supports(scope, [domains[each] for each in scope], test, budget).rows, supports)
