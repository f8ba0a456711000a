"""A feature model as constraints. Each feature is a variable with the values 0 and 1, and there are no others."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any

from ..errors import InputError, suggestion
from ..problem.clauses import clause_of, constraints_of
from ..problem.constraint import Constraint, name_for
from ..problem.domain import Domain
from ..problem.expression import Expression, Variable
from ..problem.feature_tree import Feature, Group
from ..problem.problem import Problem
from .reading import Reading, quoted

MOST_PAIRED = 8
"""More features than this exclude each other by one sum, not by a clause for each pair."""

_BOOLEAN = Domain.between(0, 1)
_MOST_NAMED = 6


class FeatureModel:
    """A reader declares the features from the top down, then the groups and the rules, each at its `reading.line`."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.names: list[str] = []
        self.lines: list[int] = []
        self.features: list[Feature] = []

    def feature(self, name: str, abstract: bool, attributes: dict[str, Any]) -> int:
        if name in self.reading.variables:
            first = self.lines[self.reading.variables[name].number]
            raise InputError(f"the feature {quoted(name)} is declared twice, first in line {first}")
        if len(self.names) >= self.reading.limits.variables:
            self.reading.expect_variables(1)
        number = self.reading.declare(name, _BOOLEAN).number
        self.names.append(name)
        self.lines.append(self.reading.line)
        self.features.append(Feature(None, None, abstract, attributes))
        if not number:
            self.state(root_text(name), [clause_of([1])])
        return number

    def variable(self, name: str) -> Variable:
        if name not in self.reading.variables:
            raise InputError(f"there is no feature {quoted(name)}{suggestion(name[:60], self.names)}")
        return self.reading.variables[name]

    def group(self, parent: int, kind: str, members: Sequence[int], fewest: int = 0, most: int = 0) -> None:
        """Only a `cardinality` needs its bounds."""
        size = len(members)
        bounds = {"mandatory": (size, size), "optional": (0, size), "or": (1, size), "alternative": (1, 1)}
        group = Group(kind, tuple(members), *bounds.get(kind, (fewest, min(most, size))))
        reading, line = self.reading, self.reading.line
        if kind not in ("mandatory", "optional"):
            self.state(group_text(self.names, parent, group), _bounded(parent, group))
        for member in members:
            self.features[member] = Feature(parent, group, *self.features[member][2:])
            reading.line = self.lines[member]
            self.state(child_text(self.names[member], self.names[parent]), [clause_of([-member - 1, parent + 1])])
            if kind == "mandatory":
                text = mandatory_text(self.names[member], self.names[parent])
                self.state(text, [clause_of([-parent - 1, member + 1])])
        reading.line = line

    def rule(self, text: str, formula: Expression) -> None:
        self.state(text, constraints_of(formula))

    def state(self, text: str, constraints: Iterable[Constraint]) -> None:
        name = name_for(text)
        for constraint in constraints:
            constraint.name, constraint.text = name, text
            self.reading.add(constraint)

    def finish(self, format: str) -> Problem:
        if not self.names:
            raise InputError("the model has no features")
        self.reading.constraints.sort(key=lambda constraint: constraint.line)
        problem = self.reading.finish(format)
        problem.feature_tree, problem.shows_names = tuple(self.features), True
        return problem


def root_text(root: str) -> str:
    return f"every product has {root}"


def child_text(child: str, parent: str) -> str:
    return f"{child} needs its parent {parent}"


def mandatory_text(child: str, parent: str) -> str:
    return f"{child} is mandatory under {parent}"


def group_text(names: Sequence[str], parent: int, group: Group) -> str:
    _, members, fewest, most = group
    if fewest == most:
        amount = f"exactly {fewest}"
    else:
        amount = f"at least {fewest}" if most == len(members) else f"{fewest} to {most}"
    listed = ", ".join([names[member] for member in members[:_MOST_NAMED]])
    rest = f" and {len(members) - _MOST_NAMED} more" if len(members) > _MOST_NAMED else ""
    return f"{names[parent]} has {amount} of {listed}{rest}"


def _bounded(parent: int, group: Group) -> Iterator[Constraint]:
    """The upper bound needs no condition, since each member needs the parent."""
    _, members, fewest, most = group
    if fewest > len(members):
        yield clause_of([-parent - 1])
    elif fewest == 1:
        yield clause_of([-parent - 1, *[member + 1 for member in members]])
    elif fewest:
        yield _sum([*members, parent], (*[1] * len(members), -fewest), "ge", 0)
    yield from at_most(most, members)


def at_most(most: int, members: Sequence[int]) -> Iterator[Constraint]:
    if most == 1 and len(members) <= MOST_PAIRED:
        yield from (clause_of([-one - 1, -other - 1]) for one, other in combinations(members, 2))
    elif most < len(members):
        yield _sum(members, (1,) * len(members), "le", most)


def _sum(members: Sequence[int], weights: tuple[int, ...], operator: str, bound: int) -> Constraint:
    from ..problem.globals import Condition, Sum

    return Sum(tuple(map(Variable, members)), weights, Condition(operator, bound))
