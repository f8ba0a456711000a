"""What a file asks a count to mean, and what a reader of the count should know."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ..errors import UnsupportedError, UsageError
from .domain import Domain

if TYPE_CHECKING:
    from fractions import Fraction

    from .problem import Problem, Value

Number: TypeAlias = "float | Fraction"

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

    def asked(
        self, problem: Problem, over: str | Iterable[str] | None, weights: Mapping[str, Mapping[Value, Number]] | None
    ) -> tuple[Counting, list[str]]:
        """With the user's names and weights in place of the file's, and every weight settled. Also what to note."""
        projection = self.projection if over is None else _variables_named(problem, over)
        if projection is not None and len(projection) == len(problem.names):
            projection = None
        notes = []
        if weights is not None:
            settled = {problem.encode(n, value): _exact(n, w) for n in weights for value, w in weights[n].items()}
        elif self.weights is not None:
            settled = _complemented(problem, self.weights)
            if len(settled) > len(self.weights):
                notes.append("a literal without a weight has what its opposite leaves of 1")
        else:
            return Counting(projection), notes
        counted = range(len(problem.names)) if projection is None else frozenset(projection)
        kept = {pair: weight for pair, weight in settled.items() if pair[0] in counted}
        if len(kept) < len(settled):
            notes.append("the weights of variables outside the projection are ignored")
        return Counting(projection, kept), notes


def _variables_named(problem: Problem, names: str | Iterable[str]) -> tuple[int, ...]:
    """An array's name, with or without empty brackets, stands for all its variables."""
    numbers: set[int] = set()
    for name in [names] if isinstance(names, str) else names:
        if name not in problem.numbers and (array := str(name).replace("[]", "")) in problem.shapes:
            numbers.update(number for number, each in enumerate(problem.names) if each.startswith(f"{array}["))
        else:
            numbers.add(problem.number(name))
    return tuple(sorted(numbers))


def _exact(name: str, weight: Number) -> Fraction:
    """A float means the decimal that it is written as."""
    from fractions import Fraction

    try:
        return Fraction(weight if isinstance(weight, int | Fraction) else str(weight))
    except (ValueError, ZeroDivisionError):
        raise UsageError(f"a weight of {name} is {weight!r}, which is no finite number") from None


def _complemented(problem: Problem, given: Mapping[tuple[int, int], Fraction]) -> dict[tuple[int, int], Fraction]:
    weights = dict(given)
    for (variable, value), weight in given.items():
        if (variable, 1 - value) not in given:
            if not 0 <= weight <= 1:
                literal = (variable + 1) * (1 if value else -1)
                raise UnsupportedError(
                    f"{problem.source}: literal {literal} has the weight {weight}, which is no probability, "
                    f"so {-literal} needs a weight too"
                )
            weights[variable, 1 - value] = 1 - weight
    return weights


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
