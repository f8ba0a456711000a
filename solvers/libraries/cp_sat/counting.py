"""Constraints that add up or count."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence

from ...problem import globals as stated
from ...problem.domain import Domain
from . import forms
from .expressions import Expressions
from .forms import Form
from .model import BOTH, SUFFICES, Model

FEW_VALUES = 64
LITERALS_FOR_EACH_PAIR = 4
"""Items get a literal for each value if they have few, or if comparing them in pairs would be no smaller."""


def holders(model: Model, items: Sequence[Form], excepted: Collection[int] = ()) -> dict[int, dict[int, int]] | None:
    """For each value, the places of the items that may take it, with their literals. None if the domains are wide."""
    domains = [model.ranges(item) for item in items]
    if sum(map(forms.size_of, domains)) > len(items) * max(FEW_VALUES, LITERALS_FOR_EACH_PAIR * len(items)):
        return None
    by_value: dict[int, dict[int, int]] = defaultdict(dict)
    for place, (item, domain) in enumerate(zip(items, domains, strict=True)):
        for value in forms.values_of(domain):
            if value not in excepted:
                by_value[value][place] = model.equals(item, value)
    return by_value


def number_true(literals: Sequence[int]) -> Form:
    return forms.total(map(forms.truth, literals))


def _among(model: Model, items: Sequence[Form], values: Sequence[Form], way: int = BOTH) -> list[int]:
    fixed = forms.ranges_of([value[2] for value in values if not value[0]])
    varying = [value for value in values if value[0]]
    if len(values) == 1 and not varying:
        return [model.equals(item, values[0][2]) for item in items]
    return [
        model.disjunction([model.within(item, fixed, way), *[model.relation(item, "eq", v, way) for v in varying]], way)
        for item in items
    ]


def weighted_sum(terms: Expressions, constraint: stated.Sum) -> None:
    parts = [
        (factor, item) if isinstance(factor, int) else (1, terms.arithmetic.product(terms.form(factor), item))
        for factor, item in zip(constraint.coefficients, terms.forms(constraint.items), strict=True)
    ]
    terms.require(forms.weighted(parts), constraint.condition)


def count(terms: Expressions, constraint: stated.Count) -> None:
    literals = _among(terms.model, terms.forms(constraint.items), terms.forms(constraint.values))
    terms.require(number_true(literals), constraint.condition)


def n_values(terms: Expressions, constraint: stated.NValues) -> None:
    model, items = terms.model, terms.forms(constraint.items)
    if items and not constraint.excepted and constraint.condition in _NOT_ALL_EQUAL:
        model.clause([model.relation(items[0], "ne", item, SUFFICES) for item in items[1:]])
        return
    if (by_value := holders(model, items, constraint.excepted)) is not None:
        used = [model.disjunction(literals.values()) for literals in by_value.values()]
    else:
        counted = forms.complement(forms.ranges_of(constraint.excepted))
        used = [
            model.conjunction([model.within(item, counted), *[model.relation(item, "ne", x) for x in items[:place]]])
            for place, item in enumerate(items)
        ]
    if items and not constraint.excepted:
        model.clause(used)
    terms.require(number_true(used), constraint.condition)


_NOT_ALL_EQUAL = (stated.Condition("gt", 1), stated.Condition("ge", 2), stated.Condition("ne", 1))


def cardinality(terms: Expressions, constraint: stated.Cardinality) -> None:
    model, items, values = terms.model, terms.forms(constraint.items), terms.forms(constraint.values)
    if constraint.closed:
        model.all_of(_among(model, items, values, SUFFICES))
    for value, occurs in zip(values, constraint.occurs, strict=True):
        terms.require(number_true(_among(model, items, [value])), occurs)
    numbers = [each.operand for each in constraint.occurs if not isinstance(each.operand, Domain)]
    if len(numbers) == len({value for value in values if not value[0]}) == len(values):
        # Implied, but clause learning would take long to see it.
        listed = forms.ranges_of([value[2] for value in values])
        covered = constraint.closed or not forms.common(model.union(items), forms.complement(listed))
        model.compare(forms.total(terms.forms(numbers)), "eq" if covered else "le", forms.constant(len(items)))
