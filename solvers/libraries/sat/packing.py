"""Clauses for the constraints that place tasks in time, boxes in space or items in bins."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from ...globals.algebra import call
from ...problem import globals as stated
from ...problem.domain import Domain
from .arithmetic import product
from .formula import FALSE, TRUE
from .integers import Integer, flag, union
from .predicates import Encoder
from .sums import Term, not_above, require_sum

MOST_TIMES_PER_TASK = 40
"""With a longer horizon, the load is checked where tasks start and not at each time."""


class Task(NamedTuple):
    start: Integer
    end: Integer
    length: Integer
    height: Integer


def no_overlap(encoder: Encoder, constraint: stated.NoOverlap) -> None:
    formula = encoder.formula
    boxes = []
    formula.allowance //= max(len(constraint.origins) ** 2, 1)
    for origins, lengths in zip(constraint.origins, constraint.lengths, strict=True):
        ends = encoder.integers([call("add", *pair) for pair in zip(origins, lengths, strict=True)])
        flat = [each.equals(0) for each in encoder.integers(lengths)] if constraint.zero_ignored else []
        boxes.append((encoder.integers(origins), ends, formula.any_of(flat)))
    formula.reserve(4 * len(boxes) ** 2)
    for (starts, ends, empty), (other_starts, other_ends, other_empty) in combinations(boxes, 2):
        sides = [*zip(ends, other_starts, strict=True), *zip(other_ends, starts, strict=True)]
        if TRUE in (empty, other_empty) or any(end.highest <= start.lowest for end, start in sides):
            continue
        sides = [(end, start) for end, start in sides if end.lowest <= start.highest]
        if len(sides) == 2 and empty == other_empty == FALSE:
            guards = [first := formula.fresh(), -first]
        else:
            guards = formula.literals(len(sides))
            formula.add(empty, other_empty, *guards)
        for guard, (end, start) in zip(guards, sides, strict=True):
            require_sum(formula, [(1, end), (-1, start)], None, 0, guard)


def cumulative(encoder: Encoder, constraint: stated.Cumulative) -> None:
    formula, condition = encoder.formula, constraint.condition
    encoder.meet([], condition)
    allowance = formula.allowance
    formula.allowance //= max(len(constraint.origins), 1)
    tasks = [
        Task(*encoder.integers([origin, call("add", origin, length), length, height]))
        for origin, length, height in zip(constraint.origins, constraint.lengths, constraint.heights, strict=True)
    ]
    tasks = [task for task in tasks if task.length.highest > 0 and (task.height.lowest or task.height.highest)]
    if not tasks:
        return
    times = range(min(task.start.lowest for task in tasks), max(task.end.highest for task in tasks))
    if times.stop - times.start <= MOST_TIMES_PER_TASK * len(tasks):
        formula.reserve(4 * sum(task.end.highest - task.start.lowest for task in tasks))
        formula.allowance = allowance // max(len(times), 1)
        for time in times:
            running = [formula.all_of((task.start.at_most(time), task.end.at_least(time + 1))) for task in tasks]
            encoder.meet(_load(encoder, tasks, running), condition)
        return
    moments = [task.start for task in tasks]
    if condition.operator not in ("le", "lt") or any(task.height.lowest < 0 for task in tasks):
        moments += [task.end for task in tasks]
    formula.reserve(50 * len(moments) * len(tasks))
    formula.allowance = allowance // (4 * len(moments) * len(tasks))
    for moment in moments:
        running = [formula.all_of((not_above(task.start, moment), -not_above(task.end, moment))) for task in tasks]
        encoder.meet(_load(encoder, tasks, running), condition)


def _load(encoder: Encoder, tasks: Sequence[Task], running: Sequence[int]) -> list[Term]:
    pairs = zip(tasks, running, strict=True)
    return [(1, product(flag(encoder.formula, runs), task.height)) for task, runs in pairs if runs != FALSE]


def _bins(encoder: Encoder, integers: Sequence[Integer], numbers: Sequence[int]) -> list[tuple[int, ...]]:
    """For each bin, whether each item is in it."""
    encoder.formula.reserve(len(integers) * len(numbers[: encoder.formula.limit + 1]))
    encoder.formula.allowance //= max(len(numbers), 1)
    return list(zip(*[each.each_equals(numbers) for each in integers], strict=True)) or [()] * len(numbers)


def _weighed(encoder: Encoder, sizes: Sequence[int], held: Sequence[int]) -> list[Term]:
    return [(size, flag(encoder.formula, literal)) for size, literal in zip(sizes, held, strict=True)]


def bin_packing(encoder: Encoder, constraint: stated.BinPacking) -> None:
    integers, condition = encoder.integers(constraint.items), constraint.condition
    empty_fits = isinstance(condition.operand, int | Domain) and condition.accepts(0, ())
    for held in _bins(encoder, integers, union(integers)):
        used = TRUE if empty_fits else encoder.formula.any_of(held)
        encoder.meet(_weighed(encoder, constraint.sizes, held), condition, used)


def bin_loads(encoder: Encoder, constraint: stated.BinLoads) -> None:
    integers = encoder.integers(constraint.items)
    numbers = range(constraint.start, constraint.start + len(constraint.conditions))
    for held, condition in zip(_bins(encoder, integers, numbers), constraint.conditions, strict=True):
        encoder.meet(_weighed(encoder, constraint.sizes, held), condition)
    for each in integers:
        each.confine(Domain.between(numbers.start, numbers.stop - 1))
