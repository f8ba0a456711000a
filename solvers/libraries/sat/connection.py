"""Clauses for the constraints that connect positions with values."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

from ...problem import globals as stated
from ...problem.domain import Domain
from ...problem.expression import Expression
from . import arithmetic
from .comparison import require_distinct
from .formula import FALSE, TRUE, Formula, negated
from .integers import NARROW, Integer
from .predicates import Encoder
from .sums import require_equal, same

MODULI = (2, 3, 5, 7, 11, 13, 17, 19)


def extremum(encoder: Encoder, constraint: stated.Maximum | stated.Minimum) -> None:
    integers, condition = encoder.integers(constraint.items), constraint.condition
    largest = isinstance(constraint, stated.Maximum)
    encoder.formula.allowance //= len(integers)
    if condition.operator in (("le", "lt") if largest else ("ge", "gt")):
        for each in integers:
            encoder.meet([(1, each)], condition)
    else:
        encoder.meet([(1, (arithmetic.maximum if largest else arithmetic.minimum)(integers))], condition)


def extremum_index(encoder: Encoder, constraint: stated.ExtremumIndex) -> None:
    formula = encoder.formula
    integers = encoder.integers(constraint.items)
    best = (arithmetic.maximum if constraint.largest else arithmetic.minimum)(integers)
    places = list(enumerate(integers, constraint.start))
    picks = formula.literals(len(places))
    formula.add(*picks)
    passed = FALSE
    for pick, (index, each) in zip(picks, places[::-1] if constraint.rank == "last" else places, strict=True):
        reaches = same(each, best)
        formula.add_each(-pick, (reaches, -passed))
        encoder.meet([(index, encoder.integer(1))], constraint.condition, pick)
        if constraint.rank != "any":
            passed = formula.any_of((passed, reaches))


def _pointers(encoder: Encoder, index: Expression, start: int, count: int) -> list[int]:
    """The index is one of so many from `start`. For each, the literal that says so."""
    integer = encoder.by_value(index)
    literals = integer.each_equals(range(start, start + count))
    integer.confine(Domain.between(start, start + count - 1))
    return literals


def _pick(encoder: Encoder, cases: Sequence[tuple[int, Expression]], condition: stated.Condition) -> None:
    """The item whose literal is true meets the condition."""
    formula = encoder.formula
    items = [(literal, encoder.integer(item)) for literal, item in cases if literal != FALSE]
    formula.allowance //= max(len(items), 1)
    if condition.operator != "eq" or isinstance(condition.operand, Domain):
        for literal, item in items:
            encoder.meet([(1, item)], condition, literal)
        return
    result = encoder.integer(condition.operand)
    for literal, item in items:
        require_equal(item, result, literal)
    if result.size == 1 or not all(item.size == 1 or (item.has_direct and item.size <= NARROW) for _, item in items):
        return
    sources = defaultdict(list)
    for literal, item in items:
        for value, takes in zip(item.values, item.direct(), strict=True):
            sources[value].append(literal if item.size == 1 else takes)
    result.confine(Domain.of(list(sources)))
    for value, literals in sources.items():
        formula.add(-result.equals(value), *literals)


def element(encoder: Encoder, constraint: stated.Element) -> None:
    pointers = _pointers(encoder, constraint.index, constraint.start, len(constraint.items))
    _pick(encoder, list(zip(pointers, constraint.items, strict=True)), constraint.condition)


def element_matrix(encoder: Encoder, constraint: stated.ElementMatrix) -> None:
    formula, matrix = encoder.formula, constraint.matrix
    rows = _pointers(encoder, constraint.row, constraint.row_start, len(matrix))
    columns = _pointers(encoder, constraint.column, constraint.column_start, len(matrix[0]) if matrix else 0)
    cells = [[formula.all_of((row, column)) for column in columns] for row in rows]
    for line, crossing in (*zip(rows, cells, strict=True), *zip(columns, zip(*cells, strict=True), strict=False)):
        formula.add(-line, *crossing)
    cases = [case for pair in zip(cells, matrix, strict=True) for case in zip(*pair, strict=True)]
    _pick(encoder, cases, constraint.condition)


def channel(encoder: Encoder, constraint: stated.Channel) -> None:
    formula, first, second = encoder.formula, constraint.first, constraint.second
    formula.reserve(2 * len(first) * len(second))
    forth = [_pointers(encoder, item, constraint.second_start, len(second)) for item in first]
    indexes = range(constraint.first_start, constraint.first_start + len(first))
    for item, pointing in zip(second, zip(*forth, strict=True), strict=False):
        back = encoder.integer(item).each_equals(indexes)
        formula.add_each(FALSE, negated(pointing), back)
        if len(first) == len(second):
            formula.add_each(FALSE, pointing, negated(back))
            formula.add(*back)


def channel_value(encoder: Encoder, constraint: stated.ChannelValue) -> None:
    pointers = _pointers(encoder, constraint.value, constraint.start, len(constraint.items))
    ones = [each.equals(1) for each in encoder.integers(constraint.items)]
    encoder.formula.bits_equal(pointers, ones, TRUE)


def circuit(encoder: Encoder, constraint: stated.Circuit) -> None:
    """Positions on the cycle, modulo small primes (Heule, 2021). Only a cycle through the root can close."""
    formula, count = encoder.formula, len(constraint.items)
    formula.reserve(count * count // 8)
    arcs = [_pointers(encoder, item, constraint.start, count) for item in constraint.items]
    require_distinct(encoder, encoder.integers(constraint.items))
    for entering in zip(*arcs, strict=True):
        formula.add(*entering)
    inside = [-arcs[node][node] for node in range(count)]
    formula.add(*inside)
    if constraint.size is not None:
        encoder.meet(encoder.counted(inside), stated.Condition("eq", constraint.size))
    roots = _roots(formula, inside)
    usable = [(i, j, arc) for i, row in enumerate(arcs) for j, arc in enumerate(row) if i != j and arc != FALSE]
    moduli = next(MODULI[:length] for length in range(1, len(MODULI) + 1) if math.prod(MODULI[:length]) >= count)
    formula.reserve(len(usable) * sum(moduli))
    for source, target, arc in usable:
        if source < target:
            formula.add(-arc, -arcs[target][source], roots[source], roots[target])
    steps = [(source, target, formula.all_of((arc, -roots[target]))) for source, target, arc in usable]
    for modulus in moduli:
        residues = [Integer(formula, range(modulus)).direct() for _ in range(count)]
        absent = [negated(each) for each in residues]
        following = [[*each[1:], each[0]] for each in residues]
        formula.add_each(FALSE, negated(roots), [each[0] for each in residues])
        for source, target, step in steps:
            formula.add_each(-step, absent[source], following[target])
        if inside.count(TRUE) == count:
            for source, target, arc in usable:
                formula.add(-arc, -roots[target], residues[source][(count - 1) % modulus])


def _roots(formula: Formula, inside: list[int]) -> list[int]:
    """For each node, whether it is the root: one that must be on the cycle, or else the first that is."""
    if TRUE in inside:
        root = inside.index(TRUE)
        return [TRUE if node == root else FALSE for node in range(len(inside))]
    roots, earlier = [], FALSE
    for literal in inside:
        roots.append(formula.all_of((literal, -earlier)))
        earlier = formula.any_of((literal, earlier))
    return roots
