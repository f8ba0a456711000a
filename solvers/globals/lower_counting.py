"""Lowering of the constraints that add up or count.

Counts of variables, and `nValues` over few values, become sums of flags.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..problem.domain import Domain
from ..problem.expression import Expression, Variable
from ..problem.globals import Cardinality, Condition, Count, NValues, Sum
from ..problem.walks import as_variables
from .algebra import accepted, call, meets
from .builder import Builder
from .propagated import Occurrences, Variety

_BOOLEAN = Domain.between(0, 1)


def _constants(terms: Sequence[Expression]) -> list[int] | None:
    constants = [term for term in terms if isinstance(term, int)]
    return constants if len(constants) == len(terms) else None


def weighted_sum(builder: Builder, stated: Sum) -> None:
    terms = [
        (weight, item) if isinstance(weight, int) else (1, call("mul", weight, item))
        for weight, item in zip(stated.coefficients, stated.items, strict=True)
    ]
    builder.require_sum(terms, stated.condition)


def occurrences(builder: Builder, items: Sequence[int], wanted: Sequence[tuple[Domain, Condition]]) -> None:
    """For each of the disjoint classes, the number of the variables that take a value in it meets the condition."""
    possible = Domain.between(0, len(items))
    limits: list[tuple[int, int] | None] = []
    counters = []
    for _, condition in wanted:
        allowed = accepted(condition, possible)
        if allowed is not None and len(allowed.intervals) == 1:
            limits.append(allowed.intervals[0])
        else:
            limits.append(None)
            counters.append(builder.result(possible, condition))
    if wanted:
        classes = tuple([members for members, _ in wanted])
        builder.add(Occurrences((*items, *counters), len(items), classes, tuple(limits)))


def count(builder: Builder, stated: Count) -> None:
    values = _constants(stated.values)
    if values is None:
        builder.require_sum([(1, call("in", item, *stated.values)) for item in stated.items], stated.condition)
    else:
        occurrences(builder, builder.variables(stated.items), [(Domain.of(values), stated.condition)])


def cardinality(builder: Builder, stated: Cardinality) -> None:
    values = _constants(stated.values)
    if values is None or len(set(values)) < len(values):
        for value, occurs in zip(stated.values, stated.occurs, strict=True):
            count(builder, Count(stated.items, (value,), occurs))
        for item in stated.items if stated.closed else ():
            builder.require(call("in", item, *stated.values))
        return
    items = builder.variables(stated.items)
    counted = Domain.of(values)
    for item in items if stated.closed else ():
        builder.restrict(item, counted)
    classes = [Domain.between(value, value) for value in values]
    occurrences(builder, items, list(zip(classes, stated.occurs, strict=True)))


def _as_one_predicate(count: int, condition: Condition) -> Expression | None:
    """If the condition asks that so many variables be all equal, not all equal, or all different."""
    items = as_variables(range(count))
    allowed = accepted(condition, Domain.between(1, count))
    if allowed == Domain.between(1, 1) or allowed == Domain.between(2, count):
        same = call("eq", items[0], *items)
        return same if 1 in allowed else call("not", same)
    return call("ne", *items) if allowed == Domain.between(count, count) else None


def _is_taken(builder: Builder, items: Sequence[Variable], value: int) -> Expression:
    """Many items share a template, so that its plan is made once. A few may be better off in a table."""
    if len(items) <= 3:
        return call("or", *[call("eq", item, value) for item in items])
    if (key := ("taken", len(items))) not in builder.memo:
        result, wanted, *places = as_variables(range(len(items) + 2))
        # Unlike `eq`, `iff` starts no search for supports, of which there are none to lose here.
        builder.memo[key] = call("iff", result, call("or", *[call("eq", place, wanted) for place in places]))
    taken = Variable(builder.helper(_BOOLEAN))
    builder.require_instance(builder.memo[key], [taken, value, *items])
    return taken


def n_values(builder: Builder, stated: NValues) -> None:
    variables = list(dict.fromkeys(builder.variables(stated.items)))
    items = as_variables(variables)
    if items and not stated.excepted:
        if (key := ("nValues", len(items), stated.condition)) not in builder.memo:
            builder.memo[key] = _as_one_predicate(len(items), stated.condition)
        if (template := builder.memo[key]) is not None:
            builder.require_instance(template, items)
            return
    values = builder.values_of(variables) - Domain.of(stated.excepted)
    possible = Domain.between(int(bool(items) and not stated.excepted), len(items))
    if values.size > max(4 * len(items), 64):
        # With so many values a flag for each costs too much, and would seldom be forced.
        builder.add(Variety((*variables, builder.result(possible, stated.condition)), tuple(stated.excepted)))
        return
    domains = [builder.domains[variable] for variable in variables]
    shared = len(set(domains)) == 1
    tests = []
    for value in values:
        holders = items if shared else [item for item, own in zip(items, domains, strict=True) if value in own]
        tests.append(_is_taken(builder, holders, value))
    total = Variable(builder.helper(possible))
    builder.require_sum([(1, test) for test in tests], Condition("eq", total))
    builder.require(meets(total, stated.condition))
