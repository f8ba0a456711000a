"""The costs of a weighted XCSP 2.1 problem. Whatever costs `maximalCost` or more, alone or in total, is forbidden."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..problem.bounds import bounds_of
from ..problem.constraint import STAR, Intension, NarrowRows, Table
from ..problem.expression import Call, Expression, Variable, substitute
from ..problem.objective import CostTable, Objective
from .markup import Element, tagged
from .reading import Reading, quoted


class SoftRelation(NamedTuple):
    arity: int | None
    """None if it lists no tuple."""
    costs: dict[tuple[int, ...], int]
    """Of the tuples that are allowed."""
    default: int
    rows: NDArray[np.int64] | NarrowRows
    supports: bool
    """With `rows`, the table that rules out the others."""


class Costs:
    def __init__(self, root: Element, reading: Reading) -> None:
        self.reading = reading
        self.top: int | None = None
        self.initial = 0
        self.items: list[Expression] = []
        self.tables: list[CostTable] = []
        self.ranges = [(each.lowest, each.highest) if each.size else (0, 0) for each in reading.domains.values()]
        self._highest = 0
        line = reading.line
        for section in tagged(root, "constraints"):
            reading.at(section)
            if (top := self.cost(section.get("maximalCost", "infinity"))) is not None:
                self.top = top if self.top is None else min(top, self.top)
            self.initial += reading.integer(section.get("initialCost", "0").strip())
        reading.line = line

    def cost(self, word: str) -> int | None:
        """None is infinity."""
        return None if word.strip().lower() in ("infinity", "+infinity") else self.reading.integer(word.strip())

    def allowed(self, word: str) -> int | None:
        cost = self.cost(word)
        return None if cost is None or (self.top is not None and cost >= self.top) else cost

    def relation(self, default_cost: str, text: str) -> SoftRelation:
        """A cost applies to the tuples up to the next cost."""
        reading = self.reading
        before, *parts = re.split(r"(?<![^\s|])([^\s|:]+)\s*:", text)
        if before.strip():
            raise InputError("the first tuple of a soft relation needs a cost, as in '5: 0 1'")
        default, prices, runs = self.allowed(default_cost), list(map(self.allowed, parts[::2])), parts[1::2]
        rows = reading.rows("|".join(runs), bracketed=False)
        cells = rows.cells if isinstance(rows, NarrowRows) else rows
        lengths = [sum(1 for row in run.split("|") if row.strip()) for run in runs]
        each_cost = [cost for cost, length in zip(prices, lengths, strict=True) for _ in range(length)]
        if len(each_cost) != len(cells):
            raise InputError("a soft relation has a tuple without values")
        given: dict[tuple[int, ...], int | None] = {}
        if not reading.ignore_objective:
            reading.spend(cells.size)
            for row, cost in zip(map(tuple, cells.tolist()), each_cost, strict=True):
                if STAR in row:
                    reading.refuse_objective("a soft relation has a starred tuple")
                if given.setdefault(row, cost) != cost:
                    raise InputError(f"the tuple {quoted(' '.join(map(str, row)))} is given two costs")
        costs = {row: cost for row, cost in given.items() if cost is not None}
        listed = np.array([(cost is None) != (default is None) for cost in each_cost], dtype=np.bool_)
        # No allowed tuple has a forbidden default, so any number will do for it.
        harmless = min(costs.values(), default=0) if default is None else default
        arity = cells.shape[1] if len(cells) else None
        return SoftRelation(arity, costs, harmless, cells[listed].astype(np.int64), default is None)

    def add_relation(self, relation: SoftRelation, scope: tuple[int, ...]) -> None:
        if len(relation.rows) or relation.supports:
            rows = relation.rows if len(relation.rows) else np.empty((0, len(scope)), dtype=np.int64)
            self.reading.add(Table(scope, rows, relation.supports))
        prices = {relation.default, *relation.costs.values()}
        if len(prices) == 1:
            self.initial += relation.default
        else:
            self.tables.append(CostTable(scope, relation.costs, relation.default))
            self._highest += max(prices)

    def add_function(self, template: Expression, arguments: tuple[Variable | int, ...]) -> None:
        item = substitute(template, arguments)
        try:
            highest = bounds_of(item, self.ranges)[1]
        except OverflowError:
            highest = 2**63
        if self.top is not None and highest >= self.top:
            self.reading.add(Intension(Call("lt", (template, self.top)), arguments))
        self.items.append(item)
        self._highest += highest

    def objective(self) -> Objective:
        items = (*self.items, self.initial) if self.initial else tuple(self.items)
        reachable = self.top is not None and self.initial + self._highest >= self.top
        return Objective(items, (1,) * len(items), tables=tuple(self.tables), limit=self.top if reachable else None)
