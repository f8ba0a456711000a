"""Constraints that place tasks in time, boxes in space or items in bins.

Tasks are compared in pairs where intervals cannot say it: in three dimensions, for sizes that may be negative or a zero
that counts, and for loads with a lower limit.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ...problem import globals as stated
from ...problem.domain import Domain
from . import forms
from .counting import holders
from .expressions import Expressions
from .forms import AGAINST_ZERO, FALSE, TRUE, ZERO, Form
from .model import FOLLOWS, Model


def _interval(model: Model, start: Form, length: Form, present: int = TRUE) -> int:
    """The constraint's number, by which others refer to it."""
    key = start, length, present
    if key not in model.intervals:
        start, length = model.affine(start), model.affine(length)
        end = model.affine(forms.total((start, length)))
        model.intervals[key] = len(model.proto.constraints)
        interval = model.constraint([] if present == TRUE else [present]).interval
        for field, form in (interval.start, start), (interval.size, length), (interval.end, end):
            model.write(field, form)
    return model.intervals[key]


def no_overlap(terms: Expressions, constraint: stated.NoOverlap) -> None:
    model = terms.model
    boxes = []
    for origin, length in zip(constraint.origins, constraint.lengths, strict=True):
        sides = terms.forms(length)
        solid = [model.relation(side, "ne", ZERO) for side in sides] if constraint.zero_ignored else []
        if (present := model.conjunction(solid)) != FALSE:
            boxes.append((list(zip(terms.forms(origin), sides, strict=True)), present))
    if len(boxes) < 2:
        return
    dimensions = len(boxes[0][0])
    shortest = min([model.bounds(side)[0] for box, _ in boxes for _, side in box], default=0)
    if dimensions in (1, 2) and shortest >= (0 if constraint.zero_ignored else 1):
        axes = [[_interval(model, *box[axis], present) for box, present in boxes] for axis in range(dimensions)]
        if dimensions == 1:
            model.constraint().no_overlap.intervals.extend(axes[0])
        else:
            native = model.constraint().no_overlap_2d
            native.x_intervals.extend(axes[0])
            native.y_intervals.extend(axes[1])
        return
    for (one, here), (other, there) in combinations(boxes, 2):
        orders = [*zip(one, other, strict=True), *zip(other, one, strict=True)]
        tests = [(forms.difference(forms.total(first), second[0]), AGAINST_ZERO["le"]) for first, second in orders]
        model.any_of(tests, [each for each in (here, there) if each != TRUE])


def _capacity(terms: Expressions, condition: stated.Condition) -> Form | None:
    """If, for loads from 0 up, the condition is just a limit."""
    operand = condition.operand
    if not isinstance(operand, Domain):
        limits = condition.operator in ("lt", "le")
        return forms.scaled(terms.form(operand), 1, -(condition.operator == "lt")) if limits else None
    allowed = forms.clipped(terms.test(ZERO, condition)[1], 0, forms.ENDLESS)
    return forms.constant(allowed[0][1]) if len(allowed) == 1 and allowed[0][1] < forms.ENDLESS else None


def cumulative(terms: Expressions, constraint: stated.Cumulative) -> None:
    model = terms.model
    terms.require(ZERO, constraint.condition)
    lengths = [terms.arithmetic.maximum((form, ZERO)) for form in terms.forms(constraint.lengths)]
    columns = terms.forms(constraint.origins), lengths, terms.forms(constraint.heights)
    tasks = [task for task in zip(*columns, strict=True) if ZERO not in task[1:]]
    capacity = _capacity(terms, constraint.condition)
    if tasks and capacity is not None and all(model.bounds(height)[0] >= 0 for _, _, height in tasks):
        intervals = [_interval(model, start, length) for start, length, _ in tasks]
        capacity, *heights = map(model.affine, [capacity, *[height for _, _, height in tasks]])
        native = model.constraint().cumulative
        native.intervals.extend(intervals)
        model.write(native.capacity, capacity)
        model.write_all(native.demands, heights)
        return
    # The load changes only where a task starts or ends.
    spans = [(start, forms.total((start, length)), height) for start, length, height in tasks]
    for moment in dict.fromkeys([moment for span in spans for moment in span[:2]]):
        load = []
        for start, end, height in spans:
            running = model.conjunction((model.relation(start, "le", moment), model.relation(moment, "lt", end)))
            load.append(terms.arithmetic.product(forms.truth(running), height))
        terms.require(forms.total(load), constraint.condition)


def _load(sizes: Sequence[int], literals: dict[int, int]) -> Form:
    return forms.weighted([(sizes[place], forms.truth(literal)) for place, literal in literals.items()])


def bin_packing(terms: Expressions, constraint: stated.BinPacking) -> None:
    model, items = terms.model, terms.forms(constraint.items)
    if (by_bin := holders(model, items)) is not None:
        bins = list(by_bin.values())
    else:
        bins = [{place: model.relation(item, "eq", other) for place, other in enumerate(items)} for item in items]
    may_be_empty = model.within(*terms.test(ZERO, constraint.condition)) == TRUE
    for literals in bins:
        when = [] if may_be_empty else [model.disjunction(literals.values(), FOLLOWS)]
        terms.require(_load(constraint.sizes, literals), constraint.condition, when)


def bin_loads(terms: Expressions, constraint: stated.BinLoads) -> None:
    model, conditions = terms.model, constraint.conditions
    items = [model.affine(form) for form in terms.forms(constraint.items)]
    for item in items:
        model.restrict(item, forms.merged([(constraint.start, constraint.start + len(conditions) - 1)]))
    for number, condition in enumerate(conditions, constraint.start):
        literals = {place: model.equals(item, number) for place, item in enumerate(items)}
        terms.require(_load(constraint.sizes, literals), condition)
    loads = [each.operand for each in conditions if each.operator == "eq" and not isinstance(each.operand, Domain)]
    if len(loads) == len(conditions):
        model.compare(forms.total(terms.forms(loads)), "eq", forms.constant(sum(constraint.sizes)))
