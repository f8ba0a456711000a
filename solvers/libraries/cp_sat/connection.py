"""Constraints that connect positions with values."""

from __future__ import annotations

from collections.abc import Sequence

from ...problem import globals as stated
from ...problem.domain import Domain
from . import forms
from .counting import number_true
from .expressions import Expressions
from .forms import FALSE, Form
from .model import Model


def _index(model: Model, form: Form, start: int, length: int) -> Form:
    """From 0, and kept within the list."""
    index = model.affine(forms.scaled(form, 1, -start))
    model.restrict(index, ((0, length - 1),) if length else ())
    return index


def _places(model: Model, index: Form, length: int) -> list[int]:
    return forms.values_of(forms.clipped(model.ranges(index), 0, length - 1))


def extremum(terms: Expressions, constraint: stated.Maximum | stated.Minimum) -> None:
    items, largest = terms.forms(constraint.items), isinstance(constraint, stated.Maximum)
    if constraint.condition.operator in (("lt", "le") if largest else ("gt", "ge")):
        for item in items:
            terms.require(item, constraint.condition)
    else:
        result = terms.arithmetic.maximum(tuple(items)) if largest else terms.arithmetic.minimum(items)
        terms.require(result, constraint.condition)


def extremum_index(terms: Expressions, constraint: stated.ExtremumIndex) -> None:
    model, items = terms.model, terms.forms(constraint.items)
    best = terms.arithmetic.maximum(tuple(items)) if constraint.largest else terms.arithmetic.minimum(items)
    indexed = list(enumerate(items, constraint.start))
    ways, passed = [], FALSE
    for index, item in indexed[::-1] if constraint.rank == "last" else indexed:
        reaches = model.relation(item, "ge" if constraint.largest else "le", best)
        accepted = model.within(*terms.test(forms.constant(index), constraint.condition))
        ways.append(model.conjunction((reaches, ~passed, accepted)))
        if constraint.rank != "any":
            passed = model.disjunction((passed, reaches))
    model.clause(ways)


def _result(terms: Expressions, items: Sequence[Form], condition: stated.Condition) -> Form:
    """What the chosen item must equal."""
    if condition.operator == "eq" and not isinstance(condition.operand, Domain):
        return terms.model.affine(terms.form(condition.operand))
    result = forms.single(terms.model.variable(terms.model.union(items)))
    terms.require(result, condition)
    return result


def _pick(terms: Expressions, items: Sequence[Form], index: Form, condition: stated.Condition) -> None:
    model = terms.model
    if not index[0] or not terms.test(forms.ZERO, condition)[0][0]:
        # Against constants, each item has a test of its own.
        for place in _places(model, index, len(items)):
            terms.require(items[place], condition, [model.equals(index, place)])
        return
    items, result = [model.affine(item) for item in items], _result(terms, items, condition)
    element = model.constraint().element
    model.write(element.linear_index, index)
    model.write(element.linear_target, result)
    model.write_all(element.exprs, items)


def element(terms: Expressions, constraint: stated.Element) -> None:
    index = _index(terms.model, terms.form(constraint.index), constraint.start, len(constraint.items))
    _pick(terms, terms.forms(constraint.items), index, constraint.condition)


def element_matrix(terms: Expressions, constraint: stated.ElementMatrix) -> None:
    model, matrix = terms.model, [terms.forms(row) for row in constraint.matrix]
    width = len(matrix[0]) if matrix else 0
    row = _index(model, terms.form(constraint.row), constraint.row_start, len(matrix))
    column = _index(model, terms.form(constraint.column), constraint.column_start, width)
    rows, columns = _places(model, row, len(matrix)), _places(model, column, width)
    cells = [(down, across, matrix[down][across]) for down in rows for across in columns]
    if not cells:
        model.clause(())
    elif len(rows) == 1:
        _pick(terms, matrix[rows[0]], column, constraint.condition)
    elif len(columns) == 1:
        _pick(terms, [each[columns[0]] for each in matrix], row, constraint.condition)
    elif any(item[0] for _, _, item in cells):
        for down, across, item in cells:
            terms.require(item, constraint.condition, [model.equals(row, down), model.equals(column, across)])
    else:
        result = _result(terms, [item for _, _, item in cells], constraint.condition)
        model.table([row, column, result], [cell for down, across, item in cells for cell in (down, across, item[2])])


def channel(terms: Expressions, constraint: stated.Channel) -> None:
    model, size = terms.model, len(constraint.first)
    first = [_index(model, x, constraint.second_start, len(constraint.second)) for x in terms.forms(constraint.first)]
    second = [forms.scaled(form, 1, -constraint.first_start) for form in terms.forms(constraint.second)]
    if size and len(second) == size:
        second = [_index(model, form, 0, size) for form in second]
        if len({form[0] or place for place, form in enumerate(first + second)}) == 2 * size:
            sides = [[_own_variable(model, form) for form in side] for side in (first, second)]
            inverse = model.constraint().inverse
            inverse.f_direct.extend(sides[0])
            inverse.f_inverse.extend(sides[1])
            return
    for place, item in enumerate(first):
        for other, partner in enumerate(second):
            forth = model.equals(item, other)
            if len(second) == size:
                model.same(forth, model.equals(partner, place))
            elif forth != FALSE:
                model.clause([model.equals(partner, place)], [forth])


def _own_variable(model: Model, form: Form) -> int:
    return model.as_variable(form) if form[0] else model.variable(((form[2], form[2]),))


def channel_value(terms: Expressions, constraint: stated.ChannelValue) -> None:
    model = terms.model
    index = _index(model, terms.form(constraint.value), constraint.start, len(constraint.items))
    for place, item in enumerate(terms.forms(constraint.items)):
        model.same(model.equals(item, 1), model.equals(index, place))


def circuit(terms: Expressions, constraint: stated.Circuit) -> None:
    model, size = terms.model, len(constraint.items)
    items = [_index(model, form, constraint.start, size) for form in terms.forms(constraint.items)]
    arcs = [(n, head, model.equals(item, head)) for n, item in enumerate(items) for head in _places(model, item, size)]
    visited = [~model.equals(item, node) for node, item in enumerate(items)]
    model.clause(visited)  # CP-SAT would take the empty circuit.
    if constraint.size is not None:
        model.compare(number_true(visited), "eq", terms.form(constraint.size))
    if not arcs or len({head for _, head, _ in arcs}) < size:
        model.clause(())
        return
    native = model.constraint().circuit
    for field, column in zip((native.tails, native.heads, native.literals), zip(*arcs, strict=True), strict=True):
        field.extend(column)
