"""Clauses for the constraints that add up or count."""

from __future__ import annotations

from itertools import pairwise

from ...globals.algebra import call
from ...problem import globals as stated
from ...problem.domain import Domain
from .comparison import PAIR_SIZE, suit_values, takers
from .predicates import Encoder
from .sums import require_sum, same

_NOT_ALL_EQUAL = stated.Condition("gt", 1), stated.Condition("ge", 2)


def weighted_sum(encoder: Encoder, constraint: stated.Sum) -> None:
    pairs = zip(constraint.coefficients, constraint.items, strict=True)
    terms = [(weight, item) if isinstance(weight, int) else (1, call("mul", weight, item)) for weight, item in pairs]
    encoder.meet(encoder.terms(terms), constraint.condition)


def count(encoder: Encoder, constraint: stated.Count) -> None:
    fixed = Domain.of([value for value in constraint.values if isinstance(value, int)])
    varying = [value for value in constraint.values if not isinstance(value, int)]
    literals = [
        encoder.formula.any_of(
            [encoder.by_value(item).within(fixed), *[encoder.truth(call("eq", item, value)) for value in varying]]
        )
        for item in constraint.items
    ]
    encoder.meet(encoder.counted(literals), constraint.condition)


def n_values(encoder: Encoder, constraint: stated.NValues) -> None:
    formula, items, condition = encoder.formula, constraint.items, constraint.condition
    if not constraint.excepted and condition in _NOT_ALL_EQUAL:
        formula.add(*[-encoder.truth(call("eq", *pair)) for pair in pairwise(items)])
        return
    integers = [encoder.by_value(item) for item in items]
    if suit_values(integers) and all(each.size < 2 * len(items) ** 2 for each in integers):
        found = takers(integers)
        literals = [formula.any_of(each) for value, each in found.items() if value not in constraint.excepted]
    else:
        formula.reserve(len(items) * sum(min(each.size, PAIR_SIZE) for each in integers))
        formula.allowance //= len(items) ** 2
        excepted = Domain.of(constraint.excepted)
        literals = []
        for place, item in enumerate(items):
            repeats = [encoder.truth(call("eq", earlier, item)) for earlier in items[:place]]
            literals.append(-formula.any_of([integers[place].within(excepted), *repeats]))
    encoder.meet(encoder.counted(literals), condition)


def cardinality(encoder: Encoder, constraint: stated.Cardinality) -> None:
    formula = encoder.formula
    integers = [encoder.by_value(item) for item in constraint.items]
    formula.reserve(len(integers) * len(constraint.values))
    formula.allowance //= max(len(constraint.values), 1)
    values = encoder.integers(constraint.values)
    columns = [[same(each, value) for each in integers] for value in values]
    for column, occurs in zip(columns, constraint.occurs, strict=True):
        encoder.meet(encoder.counted(column), occurs)
    if constraint.closed:
        for place in range(len(integers)):
            formula.add(*[column[place] for column in columns])
    counts = [each.operand for each in constraint.occurs if not isinstance(each.operand, Domain)]
    listed = {value.lowest for value in values if value.size == 1}
    if len(listed) == len(values) == len(counts):
        # No item is counted twice, which the clauses for single values would be slow to find.
        covered = constraint.closed or all(each.size <= len(listed) and listed >= set(each.values) for each in integers)
        terms = encoder.terms([(1, each) for each in counts])
        require_sum(formula, terms, len(integers) if covered else None, len(integers))
