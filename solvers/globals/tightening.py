"""Shrinking of wide domains before lowering. Files often declare a vast range for what predicates define as a flag."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from contextlib import suppress

from ..problem.bounds import bounds_of
from ..problem.constraint import Intension
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from .builder import Builder, instantiated, pattern_of

WIDE = 256


def _implied(predicate: Expression, ranges: Sequence[tuple[int, int]]) -> dict[int, Domain]:
    """For some variables, values among which every solution has theirs."""
    if not isinstance(predicate, Call):
        return {}
    operator, operands = predicate
    if operator == "eq":
        lows, highs = zip(*[bounds_of(operand, ranges) for operand in operands], strict=True)
        common = Domain.between(max(lows), min(highs))
        return {operand.number: common for operand in operands if isinstance(operand, Variable)}
    parts = [_implied(operand, ranges) for operand in operands] if operator in ("and", "or") else []
    if operator == "or":
        shared = [number for number in parts[0] if all(number in part for part in parts)]
        return {number: Domain(pair for part in parts for pair in part[number].intervals) for number in shared}
    implied: dict[int, Domain] = {}
    for part in parts:
        implied |= {number: implied.get(number, values) & values for number, values in part.items()}
    return implied


def tighten(builder: Builder, intensions: Sequence[Intension]) -> None:
    """A domain is narrowed only if it loses a quarter or more, so that bounds cannot creep."""
    domains = builder.domains
    watchers: dict[int, list[Intension]] = defaultdict(list)
    queue = deque(each for each in intensions if any(domains[variable].size > WIDE for variable in each.scope))
    for intension in queue:
        for variable in intension.scope:
            watchers[variable].append(intension)
    waiting = set(queue)
    known: dict[object, list[tuple[int, Domain]]] = {}
    while queue:
        builder.budget.check()
        intension = queue.popleft()
        pattern, variables = pattern_of(intension.arguments)
        key = (id(intension.template), pattern, own := tuple([domains[variable] for variable in variables]))
        if key not in known:
            known[key] = []
            with suppress(OverflowError):  # Lowering will refuse it, by name.
                implied = _implied(instantiated(intension.template, pattern), builder.ranges(variables))
                narrowed = [(place, own[place] & values) for place, values in implied.items()]
                known[key] = [(place, left) for place, left in narrowed if 4 * left.size <= 3 * own[place].size]
        for place, left in known[key]:
            builder.restrict(variables[place], left)
            woken = [each for each in dict.fromkeys(watchers[variables[place]]) if each not in waiting]
            waiting.update(woken)
            queue += woken
        waiting.discard(intension)
