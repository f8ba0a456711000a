"""From a global constraint, or a predicate too large to tabulate, to tables and constraints with filters."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ..core.budget import Budget
from ..errors import UnsupportedError
from ..problem.constraint import Constraint, Intension
from ..problem.domain import Domain
from ..problem.globals import AllDifferent
from ..problem.network import NormalConstraint
from .algebra import call
from .builder import Builder


class Lowering:
    """Serves one normalisation. It narrows `domains`, and appends helper variables to it."""

    def __init__(self, domains: list[Domain], budget: Budget) -> None:
        self._builder = Builder(domains, budget)

    def lower(self, constraint: Constraint) -> Iterator[Constraint | NormalConstraint]:
        builder = self._builder
        if isinstance(constraint, Intension):
            builder.require_instance(constraint.template, constraint.arguments)
        else:
            builder.parts.append(constraint)
        while builder.parts:
            parts, builder.parts = builder.parts, []
            for part in parts:
                if isinstance(part, AllDifferent) and not part.excepted:
                    for pair in combinations(part.items, 2):
                        builder.require(call("ne", *pair))
                elif part is constraint:
                    raise UnsupportedError(f"{type(part).__name__} has no propagator")
                else:
                    yield part
