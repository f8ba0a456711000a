"""What a problem's network would cost, judged from a sample of its stated constraints."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..problem.bounds import bounds_of
from ..problem.constraint import Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, substitute
from ..problem.problem import Problem
from ..problem.terms import distinct, picked, renumbered
from ..problem.walks import localised
from .normalise import CELL_LIMIT, CELL_LIMIT_BY_ARITY, LARGEST_DOMAIN, TOTAL_BULKY_BYTES, TOTAL_CELL_LIMIT, WIDE
from .relation import MASK_BYTES_LIMIT

FEWEST_SAMPLED = 12
ONE_SAMPLED_IN = 150
GOLDEN = 0.6180339887
"""Steps of this share of a list fall in with no period of its groups."""

BEYOND_REACH = 2**62
"""The bytes of a network that cannot be built at all."""
WIDEST_SUMMAND = 2**20

# Each is (bytes, seconds).
VARIABLE = 200, 1e-6
VALUE = 0.4, 1e-10  # A bit, and two words of trail for each word.
LISTED_VALUE = 32, 2e-8  # Of a wide domain with gaps.
TABULATED = 500, 6e-6
FILTER = 1000, 2e-5
ITEM = 60, 1.5e-6
HELPER = 2500, 3e-5
NODE = 150, 7e-6  # Of a predicate that needs a plan of its own.
CELL = 2, 4e-9
STORED_CELL = 8, 1e-8
TABLE_BYTE = 1, 1e-9


class NetworkCost(NamedTuple):
    bytes: int
    seconds: float


def network_cost(problem: Problem) -> NetworkCost:
    """About what `normalise` and one engine with `ct` would take. It gives the order of magnitude."""
    estimate = _Estimate(problem.domains)
    kinds: dict[type[Constraint], list[Constraint]] = defaultdict(list)
    for constraint in problem.constraints:
        kinds[type(constraint)].append(constraint)
    estimate.add_domains(kinds.get(Table, ()))
    for constraints in kinds.values():
        for weight, constraint in _sample(constraints):
            estimate.add_constraint(constraint, weight)
    if problem.objective is not None:
        for weight, term in _sample(problem.objective.items):
            estimate.add(ITEM, weight)
            estimate.add_helper(term, weight, math.inf)
    estimate.add_shared()
    return NetworkCost(int(min(estimate.bytes, BEYOND_REACH)), estimate.seconds)


def _sample(items: Sequence[Any]) -> list[tuple[float, Any]]:
    """Each with the number of items that it stands for."""
    count = min(len(items), FEWEST_SAMPLED + len(items) // ONE_SAMPLED_IN)
    if count == len(items):
        return [(1, item) for item in items]
    return [(len(items) / count, items[int(step * GOLDEN % 1 * len(items))]) for step in range(count)]


def _nodes(expression: Expression) -> int:
    return 1 + sum(map(_nodes, expression.operands)) if isinstance(expression, Call) else 1


def _table_bytes(rows: float, sizes: list[int]) -> float:
    masks = rows * sum([min(size, rows) for size in sizes]) / 8
    has_masks = len(sizes) > 2 and masks <= min(MASK_BYTES_LIMIT, 2**16 + 256 * rows * len(sizes))
    return 8 * rows * len(sizes) + masks * has_masks


class _Estimate:
    def __init__(self, domains: Sequence[Domain]) -> None:
        self.domains = domains
        self.bytes = self.seconds = 0.0
        self._shared: dict[object, list[tuple[float, Constraint]]] = defaultdict(list)
        """The sampled constraints, by what would let them share a relation or a plan."""

    def add(self, unit: tuple[float, float], count: float) -> None:
        self.bytes += unit[0] * count
        self.seconds += unit[1] * count

    def add_domains(self, tables: Sequence[Any]) -> None:
        self.add(VARIABLE, len(self.domains))
        counts = Counter(self.domains)
        if tables and any(domain.size > WIDE**2 for domain in counts):
            # Supports cut a wide domain down to the values that they use.
            listed = {variable for table in tables if table.supports for variable in table.scope}
            counts.subtract(picked(self.domains, listed))
        for domain, count in counts.items():
            self._add_values(domain.size, count)
            if count and len(domain.intervals) > 1:
                self.add(LISTED_VALUE, domain.size)

    def _add_values(self, size: int, count: float) -> None:
        self.add(VALUE, size * count)
        if count and size > LARGEST_DOMAIN:
            self.bytes = math.inf

    def add_helper(self, term: Expression, weight: float, widest: float) -> None:
        """A wider one stays inside its predicate."""
        if not isinstance(term, Call):
            return
        local, variables = localised(term)
        ranges = [(each.lowest, each.highest) if each.size else (0, 0) for each in picked(self.domains, variables)]
        try:
            low, high = bounds_of(local, ranges)
        except OverflowError:
            self.bytes = math.inf
            return
        self.add(HELPER, weight)
        self.add(ITEM, weight * len(variables))
        self._add_values(high - low + 1 if high - low <= widest else 0, weight)

    def add_constraint(self, constraint: Constraint, weight: float) -> None:
        if isinstance(constraint, Intension | Table):
            domains = picked(self.domains, distinct(constraint.scope))
            self.add(TABULATED, weight)
            if isinstance(constraint, Table):
                self._shared[id(constraint.cells), domains].append((weight, constraint))
                self.add(TABLE_BYTE, weight * len(constraint.cells) / 4)
            else:
                self._shared[id(constraint.template), renumbered(constraint.arguments), domains].append(
                    (weight, constraint)
                )
            return
        self.add(FILTER, weight)
        self.add(ITEM, weight * len(constraint.scope))
        widest = WIDEST_SUMMAND if getattr(constraint, "kind", "") == "sum" else math.inf
        for share, term in _sample(getattr(constraint, "calls", ())):
            self.add_helper(term, weight * share, widest)
        self._add_decomposition(constraint, weight)

    def _add_decomposition(self, stated: Any, weight: float) -> None:
        """Those that grow faster than their statement."""
        count = len(stated.scope)
        values = self.domains[stated.scope[0]].size if count else 0
        match type(stated).__name__:
            case "NoOverlap":
                pairs = math.comb(len(stated.origins), 2) * weight
                self.add(FILTER, pairs)
                self.add(NODE, pairs * 10 * len(stated.origins[0]) if pairs else 0)
            case "AllDifferentLists":
                pairs = math.comb(len(stated.lists), 2) * weight
                self.add(FILTER, pairs)
                self.add(ITEM, pairs * 4 * len(stated.lists[0]) if pairs else 0)
            case "NValues" if (stated.condition.operator, stated.condition.operand) not in (("gt", 1), ("eq", 1)):
                tests = min(values, 4 * count + 64) * weight
                self.add(HELPER, tests)
                self.add(ITEM, tests * count)
            case "BinPacking" | "BinLoads":
                self.add(HELPER, weight * count * min(values, 2 * count))
            case "Cumulative" if stated.condition.operator not in ("le", "lt", "in"):
                self.add(HELPER, weight * 2 * len(stated.origins) ** 2)
            case "Regular" | "Mdd" | "Precedence":
                rows = values * len(stated.values) if stated.kind == "precedence" else len(stated.transitions)
                self.add(HELPER, weight * 2 * count)
                self.add(STORED_CELL, weight * count * rows)
            case "ChannelValue" | "ExtremumIndex" | "Ordered" | "AllEqual":
                self.add(HELPER, weight * count)
            case "Count" | "Cardinality" if not all(isinstance(value, int) for value in stated.values):
                self.add(HELPER, weight * len(stated.items) * (1 if stated.kind == "count" else len(stated.values)))

    def add_shared(self) -> None:
        cells_left: float = TOTAL_CELL_LIMIT
        table_bytes = 0.0
        for (weight, constraint), *others in self._shared.values():
            # What the sample holds only once stands for as many different ones; what it repeats is made once.
            kinds = 1 if others else weight
            sizes = [domain.size for domain in picked(self.domains, distinct(constraint.scope))]
            cells = math.prod(sizes)
            if isinstance(constraint, Table):
                self.add(TABLE_BYTE, kinds * _table_bytes(len(constraint.cells), sizes))
            elif isinstance(constraint, Intension) and len(sizes) > 1:
                if cells <= min(CELL_LIMIT_BY_ARITY.get(len(sizes), CELL_LIMIT), max(cells_left, WIDE**2)):
                    kinds = min(kinds, max(cells_left, 0) / max(cells, 1)) if cells > WIDE**2 else kinds
                    cells_left -= kinds * cells
                    self.add(CELL, kinds * cells)
                    is_function = isinstance(constraint.template, Call) and constraint.template.operator == "eq"
                    if len(sizes) > 2 and cells:
                        table_bytes += kinds * _table_bytes(cells / (max(sizes) if is_function else 4), sizes)
                else:
                    self._add_predicate(constraint, kinds, weight * (1 + len(others)))
        self.add(TABLE_BYTE, min(table_bytes, TOTAL_BULKY_BYTES))

    def _add_predicate(self, intension: Intension, kinds: float, weight: float) -> None:
        self.add(FILTER, weight)
        self.add(NODE, kinds * _nodes(intension.template))
        # The products and the like that a comparison adds up each get a helper.
        predicate = substitute(intension.template, intension.arguments)
        for side in predicate.operands if isinstance(predicate, Call) else ():
            if isinstance(side, Call) and side.operator == "add":
                for share, term in _sample(side.operands):
                    self.add_helper(term, weight * share, WIDEST_SUMMAND)
