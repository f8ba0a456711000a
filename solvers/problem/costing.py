"""Every objective as one weighted sum to minimise, so that a solver needs to know only that form."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import UnsupportedError
from .bounds import LARGEST, Interval, bounds_of, may_be_undefined
from .constraint import STAR, Constraint, Intension, Table
from .domain import Domain
from .expression import Call, Expression, Variable
from .globals import Condition, Maximum, Minimum, NValues, Sum
from .objective import CostTable, Objective, ObjectiveValue

MOST_LISTED_TUPLES = 2**16
"""Up to this, a cost table lists the tuples that have its default cost too."""


class Costing:
    """The cost is `constant` plus the sum of `weight * term` over `terms`.

    The terms may use further variables. Those follow the problem's own in `domains`, and `constraints` define them.
    Those also rule out what the objective does: a division by zero, or a cost at its limit.
    Raises UnsupportedError if 64 bits might not do.
    """

    def __init__(self, objective: Objective, domains: Sequence[Domain]) -> None:
        self.objective = objective
        self.domains = list(domains)
        self.constraints: list[Constraint] = []
        self.terms: list[tuple[int, Variable | Call]] = []
        self.constant = 0
        self._sign = -1 if objective.maximise else 1
        self._ranges = [(domain.lowest, domain.highest) if domain.size else (0, 0) for domain in domains]
        self._digits: list[Interval] = []
        """For `lex`, each term's range: the cost is a number with a digit for each."""
        try:
            self._add_objective()
            ends = [[weight * end for end in bounds_of(term, self._ranges)] for weight, term in self.terms]
            if abs(self.constant) + sum(max(map(abs, each)) for each in ends) > LARGEST // 4:
                raise OverflowError
        except OverflowError:
            raise UnsupportedError("the objective could overflow 64-bit arithmetic") from None
        self.lowest = self.constant + sum(map(min, ends))
        self.highest = self.constant + sum(map(max, ends))
        if objective.limit is not None and objective.limit <= self.highest:
            self.highest = max(objective.limit - 1, self.lowest)
            weights, items = tuple([each[0] for each in self.terms]), tuple([each[1] for each in self.terms])
            below = Condition("lt", max(objective.limit, self.lowest) - self.constant)
            self.constraints.append(Sum(items, weights, below) if items else Intension(0, ()))

    def cost(self, values: Sequence[int]) -> int:
        """Of a solution, from the objective as it was stated."""
        value = self.objective.value(values)
        if isinstance(value, tuple):
            value = sum(weight * term for weight, term in zip(self._place_values(), value, strict=True))
        return self._sign * value

    def value(self, cost: int) -> ObjectiveValue:
        """In the user's terms. The cost need not be that of a solution."""
        number = self._sign * min(max(cost, self.lowest), self.highest)
        if self.objective.kind != "lex":
            return number
        weights = self._place_values()
        number -= sum(weight * low for weight, (low, _) in zip(weights, self._digits, strict=True))
        digits = []
        for weight, (low, _) in zip(weights, self._digits, strict=True):
            digit, number = divmod(number, weight)
            digits.append(low + digit)
        return tuple(digits)

    def _place_values(self) -> list[int]:
        widths = [high - low + 1 for low, high in self._digits]
        return [math.prod(widths[place + 1 :]) for place in range(len(widths))]

    def _add_objective(self) -> None:
        objective, terms = self.objective, self.objective.terms
        # Splitting a sum may drop a term, but where one is undefined there is no solution.
        self.constraints += [Intension.of(Call("le", (term, term))) for term in terms if may_be_undefined(term)]
        if objective.kind == "sum":
            for term in (*terms, *map(self._table_cost, objective.tables)):
                self._add(self._sign, term)
            return
        ranges = [bounds_of(term, self._ranges) for term in terms]
        lows, highs = zip(*ranges, strict=True)
        if objective.kind == "lex":
            self._digits = ranges
            for weight, term in zip(self._place_values(), terms, strict=True):
                self._add(self._sign * weight, term)
        elif objective.kind == "product":
            self._add(self._sign, Call("mul", terms))
        elif objective.kind == "nValues":
            result = self._variable(Domain.between(1, len(terms)))
            self.constraints.append(NValues(terms, Condition("eq", result)))
            self._add(self._sign, result)
        else:
            pick, kind = (max, Maximum) if objective.kind == "maximum" else (min, Minimum)
            result = self._variable(Domain.between(pick(lows), pick(highs)))
            self.constraints.append(kind(terms, Condition("eq", result)))
            self._add(self._sign, result)

    def _add(self, factor: int, whole: Expression) -> None:
        for weight, term in summands(whole, factor):
            if isinstance(term, int):
                self.constant += weight * term
            elif isinstance(term, Call) and term.operator == "not" and self._is_boolean(term.operands[0]):
                self.constant += weight
                self._add(-weight, term.operands[0])
            else:
                self.terms.append((weight, term))

    def _is_boolean(self, term: Expression) -> bool:
        return isinstance(term, Variable) and set(self._ranges[term.number]) <= {0, 1}

    def _variable(self, domain: Domain) -> Variable:
        self.domains.append(domain)
        self._ranges.append((domain.lowest, domain.highest))
        return Variable(len(self.domains) - 1)

    def _table_cost(self, table: CostTable) -> Expression:
        """A new variable, which takes the cost of the tuple."""
        if not table.scope:
            return table.costs.get((), table.default)
        domains = [self.domains[variable] for variable in table.scope]
        if math.prod(domain.size for domain in domains) <= MOST_LISTED_TUPLES:
            rows = [(*row, table.costs.get(row, table.default)) for row in itertools.product(*domains)]
        else:
            rows = [(*row, cost) for row, cost in table.costs.items()]
            rows += [(*row, table.default) for row in _all_but(list(table.costs), domains)]
        cells = np.array(rows, dtype=np.int64).reshape(-1, len(domains) + 1)
        result = self._variable(Domain.of(cells[:, -1] if rows else [table.default]))
        self.constraints.append(Table((*table.scope, result.number), cells))
        return result


def summands(term: Expression, weight: int = 1) -> Iterator[tuple[int, Expression]]:
    """Weights and terms that add up to `weight * term`. No term is a sum or has a constant factor."""
    if not weight:
        return
    if not isinstance(term, Call) or term.operator not in ("add", "sub", "neg", "mul"):
        yield weight, term
    elif term.operator == "mul":
        factors = tuple([each for each in term.operands if not isinstance(each, int)])
        weight *= math.prod(each for each in term.operands if isinstance(each, int))
        if len(factors) < 2:
            yield from summands(factors[0] if factors else 1, weight)
        elif weight:
            yield weight, Call("mul", factors)
    else:
        signs = {"add": itertools.repeat(1), "sub": (1, -1), "neg": (-1,)}[term.operator]
        for sign, operand in zip(signs, term.operands, strict=False):
            yield from summands(operand, sign * weight)


def _all_but(rows: list[tuple[int, ...]], domains: Sequence[Domain]) -> list[tuple[int, ...]]:
    """Starred rows for every other tuple: each leaves the tree of the given rows at one place."""
    if not rows:
        return [(STAR,) * len(domains)]
    others: list[tuple[int, ...]] = []
    for place, domain in enumerate(domains):
        following: dict[tuple[int, ...], set[int]] = {}
        for row in rows:
            following.setdefault(row[:place], set()).add(row[place])
        stars = (STAR,) * (len(domains) - place - 1)
        for start, taken in following.items():
            others += [(*start, value, *stars) for value in domain if value not in taken]
    return others
