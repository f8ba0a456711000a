"""How a predicate is to be enforced. One plan serves all the predicates that differ only in their variables."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ..core.budget import Budget
from ..lowering.network import Refuted
from ..lowering.tabulate import satisfying
from ..problem.bounds import bounds_of
from ..problem.constraint import Intension, Membership, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable, substitute, variables_in
from ..problem.globals import AllDifferent, Condition
from .algebra import OPPOSITES, accepted, call, conjuncts, folded, linear_form, localised
from .normal import Linear, Predicate, Propagated
from .program import Program
from .propagated import Unequal

Part: TypeAlias = Table | Membership | Intension | AllDifferent | Propagated
Ranges: TypeAlias = Sequence[tuple[int, int]]

ALWAYS_TABULATED = 2**10
TABULATED = 2**16
ALL_TABULATED = 2**24
WIDEST_HELPER = 2**20
LARGEST_SUM = 2**61


class Piece(NamedTuple):
    """`make` takes a variable for each term: its own if it is one, or else a helper equal to it."""

    terms: Sequence[Expression]
    make: Callable[[tuple[int, ...]], Part]


def _nogood(terms: Sequence[Expression], integers: Sequence[int]) -> Piece:
    rows = np.array([integers], dtype=np.int64)
    return Piece(terms, lambda variables: Table(variables, rows, supports=False))


def sum_pieces(coefficients: dict[Expression, int], allowed: Condition, ranges: Ranges) -> list[Piece] | None:
    """The weighted sum meets a constant condition. None if that takes more than one linear constraint."""
    terms, weights = list(coefficients), tuple(coefficients.values())
    bounds = [bounds_of(term, ranges) for term in terms]
    if any(
        isinstance(term, Call) and high - low > WIDEST_HELPER for term, (low, high) in zip(terms, bounds, strict=True)
    ):
        return None
    ends = [pair if weight > 0 else pair[::-1] for weight, pair in zip(weights, bounds, strict=True)]
    products = [(weight * low, weight * high) for weight, (low, high) in zip(weights, ends, strict=True)]
    if not all(weights) or sum(max(-low, high, 1) for low, high in products) + max(map(abs, weights)) > LARGEST_SUM:
        return None
    least, most = sum(low for low, _ in products), sum(high for _, high in products)
    totals = accepted(allowed, Domain.between(least, most))
    if totals is None:
        return None
    if not totals.size or (totals.size == 1 and totals.lowest % math.gcd(*weights)):
        raise Refuted
    refused = Domain.between(least, most) - totals
    step = min(map(abs, weights))
    if refused.size and refused.highest < least + step and refused.lowest == least:
        return [_nogood(terms, [low for low, _ in ends])]
    if refused.size and refused.lowest > most - step and refused.highest == most:
        return [_nogood(terms, [high for _, high in ends])]
    differs = len(totals.intervals) > 1
    if differs and refused.size > 1:
        return None
    span = refused if differs else totals
    return [Piece(terms, lambda variables: Linear(variables, weights, span.lowest, span.highest, differs))]


def _differences(disjuncts: Sequence[Expression]) -> list[tuple[Expression, ...]] | None:
    """The pairs, if each of several disjuncts says that two variables differ."""
    pairs = [each.operands for each in disjuncts if isinstance(each, Call) and each.operator == "ne"]
    plain = all(len(pair) == 2 and pair[0] != pair[1] and set(map(type, pair)) == {Variable} for pair in pairs)
    return pairs if plain and len(pairs) == len(disjuncts) > 1 else None


class Planner:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._cells_left = ALL_TABULATED

    def plan(self, predicate: Expression, domains: Sequence[Domain]) -> list[Piece]:
        """`Variable(i)` ranges over `domains[i]`. Raises Refuted and OverflowError."""
        bounds_of(predicate, [(domain.lowest, domain.highest) for domain in domains])
        if any(domain.size == 1 for domain in domains):
            known = [domain.lowest if domain.size == 1 else Variable(place) for place, domain in enumerate(domains)]
            predicate = substitute(predicate, known)
        return [piece for conjunct in conjuncts(folded(predicate)) for piece in self._pieces(conjunct, domains)]

    def _pieces(self, predicate: Expression, domains: Sequence[Domain]) -> Iterator[Piece]:
        self._budget.check()
        numbers = list(dict.fromkeys(variables_in(predicate)))
        terms = list(map(Variable, numbers))
        cells = math.prod([domains[number].size for number in numbers])
        tabulated = len(numbers) < 2 or cells <= ALWAYS_TABULATED
        if not tabulated and isinstance(predicate, Call) and (pieces := self._recognised(predicate, domains)):
            yield from pieces
            return
        local = localised(predicate)[0]
        if tabulated or cells <= min(TABULATED, self._cells_left):
            self._cells_left -= 0 if tabulated else cells
            yield Piece(terms, lambda variables: Intension(local, list(map(Variable, variables))))
        else:
            program = Program(local, len(numbers))
            yield Piece(terms, lambda variables: Predicate(variables, program))

    def _recognised(self, predicate: Call, domains: Sequence[Domain]) -> list[Piece] | None:
        operator, operands = predicate
        if operator == "ne" and len(operands) > 2:
            return [Piece(operands, lambda variables: AllDifferent(tuple(map(Variable, variables))))]
        if operator in OPPOSITES and len(operands) == 2:
            coefficients, constant = linear_form([(1, operands[0]), (-1, operands[1])])
            # A helper's own definition has two terms and is an equation, so this never asks for that helper again.
            worth_helpers = len(coefficients) > 2 or (operator == "ne" and len(domains) > 2)
            if len(coefficients) > 1 and (worth_helpers or not any(isinstance(each, Call) for each in coefficients)):
                ranges = [(domain.lowest, domain.highest) for domain in domains]
                return sum_pieces(coefficients, Condition(operator, -constant), ranges)
            return None
        if operator == "or" and (pairs := _differences(operands)):
            return [Piece([pair[side] for side in (0, 1) for pair in pairs], Unequal)]
        return self._clause(predicate, domains)

    def _clause(self, predicate: Call, domains: Sequence[Domain]) -> list[Piece] | None:
        """A disjunction that just one tuple falsifies."""
        falsifying: dict[Expression, int] = {}
        for negation in conjuncts(predicate, False):
            literal, numbers = localised(negation)
            if len(numbers) != 1 or Variable(numbers[0]) in falsifying or domains[numbers[0]].size > TABULATED:
                return None
            domain = domains[numbers[0]]
            values = satisfying(literal, domain, self._budget)
            if values.size != 1 or satisfying(call("not", literal), domain, self._budget).size != domain.size - 1:
                return None
            falsifying[Variable(numbers[0])] = values.lowest
        return [_nogood(list(falsifying), list(falsifying.values()))]
