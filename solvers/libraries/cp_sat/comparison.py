"""Constraints that compare the items of lists."""

from __future__ import annotations

import math
from itertools import combinations, pairwise

from ...problem import globals as stated
from . import forms
from .counting import holders
from .expressions import Expressions
from .forms import FALSE, TRUE, Form
from .model import FOLLOWS, SUFFICES, Model

MOST_PAIRED_LISTS = 12
LARGEST_ROW_NUMBER = 2**20


def _distinct(model: Model, items: list[Form]) -> None:
    items = [model.affine(form) for form in items]
    if len(items) > 1:
        model.write_all(model.constraint().all_diff.exprs, items)


def all_different(terms: Expressions, constraint: stated.AllDifferent) -> None:
    model, items = terms.model, terms.forms(constraint.items)
    if not constraint.excepted or not items:
        _distinct(model, items)
    elif (by_value := holders(model, items, constraint.excepted)) is not None:
        for literals in by_value.values():
            model.at_most_one(list(literals.values()))
    else:
        # An excepted item is moved to a place of its own, beyond all values.
        excepted, beyond = forms.ranges_of(constraint.excepted), model.union(items)[-1][1] + 1
        places = enumerate(items, beyond)
        _distinct(model, [terms.arithmetic.choice(model.within(x, excepted), forms.constant(n), x) for n, x in places])


def all_different_lists(terms: Expressions, constraint: stated.AllDifferentLists) -> None:
    model, rows = terms.model, [terms.forms(row) for row in constraint.lists]
    columns = [model.union(column) for column in zip(*rows, strict=True)]
    spans = [column[-1][1] - column[0][0] + 1 for column in columns]
    if len(rows) > MOST_PAIRED_LISTS and not constraint.excepted and math.prod(spans) <= LARGEST_ROW_NUMBER:
        weights = [math.prod(spans[:place]) for place in range(len(spans))]
        _distinct(model, [forms.weighted(zip(weights, row, strict=True)) for row in rows])
        return
    free = [
        [model.conjunction(map(model.equals, row, excepted), SUFFICES) for excepted in constraint.excepted]
        for row in rows
    ]
    for (one, excuses), (other, _) in combinations(zip(rows, free, strict=True), 2):
        model.clause([*excuses, *[model.relation(a, "ne", b, SUFFICES) for a, b in zip(one, other, strict=True)]])


def all_equal(terms: Expressions, constraint: stated.AllEqual) -> None:
    model, items = terms.model, terms.forms(constraint.items)
    if items:
        excepted = forms.ranges_of(constraint.excepted)
        shared = forms.single(model.variable(model.union(items))) if excepted else items[0]
        for item in items:
            model.compare(item, "eq", shared, [~model.within(item, excepted, SUFFICES)] if excepted else [])


def ordered(terms: Expressions, constraint: stated.Ordered) -> None:
    gaps = terms.forms(constraint.lengths) or [forms.ZERO] * len(constraint.items)
    for (one, other), gap in zip(pairwise(terms.forms(constraint.items)), gaps, strict=False):
        terms.model.compare(forms.total((one, gap)), constraint.operator, other)


def lex(terms: Expressions, constraint: stated.Lex) -> None:
    model, rows = terms.model, [terms.forms(row) for row in constraint.lists]
    for lower, higher in pairwise(rows if constraint.operator in ("lt", "le") else rows[::-1]):
        tied = TRUE
        for one, other in zip(lower, higher, strict=True):
            model.compare(one, "le", other, [] if tied == TRUE else [tied])
            tied = model.conjunction((tied, model.relation(one, "ge", other, FOLLOWS)), FOLLOWS)
        if constraint.operator in ("lt", "gt"):
            model.clause([~tied])


def precedence(terms: Expressions, constraint: stated.Precedence) -> None:
    model, items = terms.model, terms.forms(constraint.items)
    for earlier, later in pairwise(constraint.values):
        seen = FALSE
        for item in items:
            model.clause([seen, ~model.equals(item, later)])
            seen = model.disjunction((seen, model.equals(item, earlier)))
    if constraint.covered and constraint.values:
        model.clause([model.equals(item, constraint.values[-1]) for item in items])
