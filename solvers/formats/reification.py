"""Tie a Boolean to whether constraints hold. Only tables and predicates come out, and no variable is added."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from ..errors import UnsupportedError
from ..problem import globals as stated
from ..problem.bounds import may_be_undefined
from ..problem.constraint import STAR, Constraint, Intension, Membership, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import Condition, Global
from ..problem.listing import MOST_ASSIGNMENTS, assignment_count, list_constraint
from .predicates import any_of, as_predicates, call, every, meets, total
from .reading import Reading

_ITEMS_FOR_A_TEST = 25
"""A test in an expression takes about as much memory as so many items of a list."""


def reified(
    constraints: Sequence[Constraint], switch: Variable, kind: str, domains: Sequence[Domain], reading: Reading
) -> Iterator[Constraint]:
    """`reifiedBy` is an equivalence. With `hreifiedFrom` the switch implies them, with `hreifiedTo` they imply it."""
    for constraint in constraints:
        reading.check_text(constraint)
    found = [_tests(each, domains, reading) for each in constraints]
    if len(found) == 1 and isinstance(table := found[0], Table):
        if kind != "hreifiedTo":
            yield _table_if(table, table.supports, switch, 1)
        if kind != "hreifiedFrom":
            yield _table_if(table, not table.supports, switch, 0)
        return
    tests = [test for each in found for test in ([_in_table(each, reading)] if isinstance(each, Table) else each)]
    if kind == "hreifiedFrom":
        yield from (Intension.of(call("imp", switch, test)) for test in tests)
    else:
        holds = tests[0] if len(tests) == 1 else every(tests)
        yield Intension.of(call("iff" if kind == "reifiedBy" else "imp", holds, switch))


def _table_if(table: Table, supports: bool, switch: Variable, value: int) -> Table:
    rows = np.column_stack([table.rows, np.full(len(table.rows), value)])
    if supports:
        rows = np.vstack([rows, [STAR] * len(table.scope) + [1 - value]])
    return Table((*table.scope, switch.number), rows, supports)


def _in_table(table: Table, reading: Reading) -> Expression:
    reading.spend(_ITEMS_FOR_A_TEST * table.rows.size)
    listed = any_of(
        every(
            call("eq", Variable(number), value) for number, value in zip(table.scope, row, strict=True) if value != STAR
        )
        for row in table.rows.tolist()
    )
    return listed if table.supports else call("not", listed)


def _tests(constraint: Constraint, domains: Sequence[Domain], reading: Reading) -> list[Expression] | Table:
    """Tests that never divide by zero, and that all hold just where the constraint does."""
    if isinstance(constraint, Table):
        return constraint
    if isinstance(constraint, Membership):
        condition = Condition("in" if constraint.supports else "notin", constraint.members)
        return [meets(Variable(constraint.scope[0]), condition)]
    if isinstance(constraint, Intension):
        return [_guarded(constraint.expression, [constraint.expression])]
    assert isinstance(constraint, Global)
    if not constraint.scope:
        return [int(constraint.holds(()))]
    reading.spend(_ITEMS_FOR_A_TEST * _test_count(constraint))
    tests = as_predicates(constraint)
    if tests is None:
        tests = _further_predicates(constraint)
    if tests is not None:
        return [_guarded(every(tests), constraint.calls)] if any(map(may_be_undefined, constraint.calls)) else tests
    if assignment_count([domains[number] for number in constraint.scope]) > MOST_ASSIGNMENTS:
        raise UnsupportedError(
            f"a reified {constraint.kind} is listed, and this has over {MOST_ASSIGNMENTS:,} assignments"
        )
    return list_constraint(constraint, domains, reading.budget)


def _test_count(given: Global) -> int:
    """Roughly, for those whose predicates are much larger than they are themselves."""
    match given:
        case (
            stated.AllDifferent(items, excepted) | stated.AllEqual(items, excepted) | stated.Precedence(items, excepted)
        ):
            return len(items) ** 2 * (len(excepted) + 1) // 2
        case stated.Count(items, values) | stated.Cardinality(items, values):
            return len(items) * len(values)
        case stated.NValues(items) | stated.ExtremumIndex(items) | stated.Channel(_, items):
            return len(items) ** 2
        case stated.Cumulative(items) | stated.BinPacking(items):
            return 4 * len(items) ** 2
        case stated.BinLoads(items, _, conditions):
            return len(items) * len(conditions)
        case stated.AllDifferentLists(lists) | stated.NoOverlap(lists):
            return len(lists) * sum(map(len, lists))
        case stated.Lex(lists):
            return sum(len(items) ** 2 for items in lists)
    return 0


def _guarded(expression: Expression, needed: Sequence[Expression]) -> Expression:
    """Its value where all of `needed` are defined, else 0."""
    tests = [_defined(each) for each in needed if may_be_undefined(each)]
    return call("if", every(tests), expression, 0) if tests else expression


def _defined(expression: Expression) -> Expression:
    if not isinstance(expression, Call) or not may_be_undefined(expression):
        return 1
    operator, operands = expression
    if operator == "if":
        return _guarded(call("if", operands[0], *map(_defined, operands[1:])), operands[:1])
    if operator == "pow":
        return _guarded(call("or", call("ne", operands[0], 0), call("ge", operands[1], 0)), operands)
    if operator in ("div", "mod"):
        return _guarded(call("ne", operands[1], 0), operands)
    return every(_defined(each) for each in operands if may_be_undefined(each))


def _further_predicates(given: Global) -> list[Expression] | None:
    match given:
        case stated.AllEqual(items, excepted):
            pairs = combinations(items, 2)
            return [any_of([call("eq", a, b), call("in", a, *excepted), call("in", b, *excepted)]) for a, b in pairs]
        case stated.AllDifferentLists(lists, rows):
            return [
                any_of([_same(a, row) for row in rows] + [call("not", _same(a, b))]) for a, b in combinations(lists, 2)
            ]
        case stated.Precedence(items, values, covered):
            order: list[Expression] = [
                call("imp", call("eq", item, later), any_of(call("eq", each, earlier) for each in items[:place]))
                for earlier, later in pairwise(values)
                for place, item in enumerate(items)
            ]
            return order + [any_of(call("eq", item, last) for item in items) for last in values[-1:] if covered]
        case stated.ExtremumIndex():
            return [any_of(_is_extremum(given, place) for place in range(len(given.items)))]
        case stated.Cumulative(origins, lengths, _, condition):
            times = (*origins, *(Call("add", pair) for pair in zip(origins, lengths, strict=True)))
            return [meets(load, condition) for load in (0, *(_height_at(given, time) for time in times))]
        case stated.BinPacking(items, _, condition):
            return [meets(_load_of(given, item), condition) for item in items]
        case stated.BinLoads(items, _, conditions, start):
            bins = Condition("in", Domain.between(start, start + len(conditions) - 1))
            loads = [meets(_load_of(given, place), each) for place, each in enumerate(conditions, start)]
            return loads + [meets(item, bins) for item in items]
    return None


def _same(one: Sequence[Expression], other: Sequence[Expression]) -> Expression:
    return every(Call("eq", pair) for pair in zip(one, other, strict=True))


def _is_extremum(given: stated.ExtremumIndex, place: int) -> Expression:
    tests = [meets(place + given.start, given.condition)]
    for other, item in enumerate(given.items):
        strict = (given.rank == "first" and other < place) or (given.rank == "last" and other > place)
        tests.append(call(("g" if given.largest else "l") + ("t" if strict else "e"), given.items[place], item))
    return every(tests)


def _height_at(tasks: stated.Cumulative, time: Expression) -> Expression:
    return total(
        call("mul", height, call("and", call("le", origin, time), call("lt", time, call("add", origin, length))))
        for origin, length, height in zip(tasks.origins, tasks.lengths, tasks.heights, strict=True)
    )


def _load_of(bins: stated.BinPacking | stated.BinLoads, chosen: Expression) -> Expression:
    return total(call("mul", size, call("eq", item, chosen)) for item, size in zip(bins.items, bins.sizes, strict=True))
