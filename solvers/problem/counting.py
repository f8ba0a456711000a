"""What a file asks a count to mean, and what a reader of the count should know."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from .domain import Domain

if TYPE_CHECKING:
    from fractions import Fraction

    from .problem import Problem

_MOST_NAMED = 5


class Counting(NamedTuple):
    """Neither part changes which assignments are solutions."""

    projection: tuple[int, ...] | None = None
    """Count the distinct assignments to these variables, which are not all of them."""
    weights: Mapping[tuple[int, int], Fraction] | None = None
    """By variable and value, as far as they are given. A solution counts as the product of its values' weights."""

    def describe(self) -> str:
        """Empty for a plain count."""
        parts = ["a projection ('c ind' or 'c p show')"] * (self.projection is not None)
        return " and ".join(parts + ["literal weights ('c p weight')"] * (self.weights is not None))


def unconstrained_notes(problem: Problem, assumed: Mapping[int, Domain]) -> list[str]:
    constrained = set().union(*[constraint.scope for constraint in problem.constraints])
    sizes = {n: assumed.get(n, domain).size for n, domain in enumerate(problem.domains) if n not in constrained}
    free = [number for number, size in sizes.items() if size > 1]
    if not free:
        return []
    digits = math.fsum(math.log10(sizes[number]) for number in free)
    factor = f"{math.prod(sizes[number] for number in free):,}" if digits < 18 else f"about 10^{digits:.0f}"
    names = ", ".join([problem.names[number] for number in free[:_MOST_NAMED]] + ["..."] * (len(free) > _MOST_NAMED))
    if len(free) == 1:
        return [f"1 unconstrained variable ({names}) multiplies the count by {factor}"]
    return [f"{len(free):,} unconstrained variables ({names}) multiply the count by {factor}"]
