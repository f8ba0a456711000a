"""Relations for predicates: made once for each shape, many shapes at a time, and shared where they come out equal."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..problem.bounds import bounds_of
from ..problem.domain import Domain
from ..problem.expression import Expression, Variable, substitute
from .relation import Relation
from .tabulate import tabulate, tabulate_together

FEWEST_TOGETHER = 2
CELLS_TOGETHER = 2**17
WIDEST_TOGETHER = 16


class Shape:
    """What decides an intension's relation. `Variable(i)` among the arguments ranges over `domains[i]`."""

    __slots__ = ("arguments", "cells", "domains", "relation", "sizes", "template")

    def __init__(self, template: Expression, arguments: tuple[Variable | int, ...], domains: tuple[Domain, ...]):
        self.template = template
        self.arguments = arguments
        self.domains = domains
        self.sizes = tuple([domain.size for domain in domains])
        self.cells = math.prod(self.sizes)
        self.relation: Relation | None = None

    def predicate(self) -> Expression:
        """Raises OverflowError if 64 bits might not do."""
        predicate = substitute(self.template, self.arguments)
        bounds_of(predicate, [(domain.lowest, domain.highest) for domain in self.domains])
        return predicate


class Tabulator:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._by_content: dict[tuple[tuple[int, ...], bytes], Relation] = {}

    def one(self, shape: Shape, predicate: Expression) -> Relation:
        return self._settle(shape, tabulate(predicate, shape.domains))

    def many(self, shapes: Iterable[Shape]) -> None:
        """Give a relation to those that differ from others only in their constants and their domains' values."""
        families: dict[object, list[Shape]] = defaultdict(list)
        for shape in shapes:
            if FEWEST_TOGETHER * shape.cells <= CELLS_TOGETHER and len(shape.sizes) <= WIDEST_TOGETHER:
                pattern = tuple([term if type(term) is Variable else None for term in shape.arguments])
                families[id(shape.template), pattern, shape.sizes].append(shape)
        for family in families.values():
            step = CELLS_TOGETHER // family[0].cells
            for start in range(0, len(family) if len(family) >= FEWEST_TOGETHER else 0, step):
                self._budget.check()
                self._together(family[start : start + step])

    def _together(self, shapes: list[Shape]) -> None:
        first = shapes[0]
        places = [place for place, term in enumerate(first.arguments) if not isinstance(term, Variable)]
        arguments = list(first.arguments)
        for number, place in enumerate(places, len(first.domains)):
            arguments[place] = Variable(number)
        predicate = substitute(first.template, arguments)
        domains = [shape.domains for shape in shapes]
        constants = [[term for term in shape.arguments if not isinstance(term, Variable)] for shape in shapes]
        ranges = [
            (min([domain.lowest for domain in column]), max([domain.highest for domain in column]))
            for column in map(set, zip(*domains, strict=True))
        ]
        try:
            bounds_of(predicate, ranges + [(min(column), max(column)) for column in zip(*constants, strict=True)])
        except OverflowError:
            return  # Each may still fit by itself.
        for shape, dense in zip(shapes, tabulate_together(predicate, domains, constants), strict=True):
            self._settle(shape, dense)

    def _settle(self, shape: Shape, dense: NDArray[np.bool_]) -> Relation:
        key = shape.sizes, dense.tobytes()
        relation = self._by_content.get(key)
        if relation is None:
            relation = self._by_content[key] = Relation.from_dense(shape.sizes, np.frombuffer(key[1], np.bool_))
        shape.relation = relation
        return relation
