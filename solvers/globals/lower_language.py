"""Lowering of automata: a helper for the state after each item, and a table for each step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..problem.constraint import Table
from ..problem.domain import Domain
from ..problem.expression import Expression, Variable
from ..problem.globals import Precedence, Regular
from .algebra import call
from .builder import Builder

SPARE_STATES = 2048
"""Determinisation is given up when it has this many more states than the automaton has transitions."""
LISTED_VALUES = 2**16


class Automaton(NamedTuple):
    """Deterministic, so that the items determine the states. It starts in state 0."""

    rows: NDArray[np.int64]
    """State, value and next state."""
    finals: Domain


def _follow(builder: Builder, items: Sequence[int], automaton: Automaton) -> None:
    rows = automaton.rows
    layers = [Domain.between(0, 0)]
    for item in items:
        builder.budget.check()
        usable = (layers[-1].indexes_of(rows[:, 0]) >= 0) & (builder.domains[item].indexes_of(rows[:, 1]) >= 0)
        layers.append(Domain.of(rows[usable, 2]))
    layers[-1] &= automaton.finals
    states = [builder.helper(layer) for layer in layers]
    for place, item in enumerate(items):
        builder.add(Table((states[place], item, states[place + 1]), rows))


def _determinised(builder: Builder, stated: Regular) -> Automaton | None:
    moves: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for source, value, target in stated.transitions:
        moves[source].append((value, target))
    subsets = [frozenset([stated.start])]
    numbers = {subsets[0]: 0}
    rows = []
    for number, subset in enumerate(subsets):
        builder.budget.check()
        if len(subsets) > len(stated.transitions) + SPARE_STATES:
            return None
        targets: dict[int, set[str]] = defaultdict(set)
        for source in subset:
            for value, target in moves[source]:
                targets[value].add(target)
        for value in sorted(targets):
            reached = frozenset(targets[value])
            if reached not in numbers:
                numbers[reached] = len(subsets)
                subsets.append(reached)
            rows.append((number, value, numbers[reached]))
    accepting = set(stated.finals)
    finals = [number for subset, number in numbers.items() if not subset.isdisjoint(accepting)]
    return Automaton(np.array(rows, dtype=np.int64).reshape(-1, 3), Domain.of(finals))


def _follow_all_paths(builder: Builder, items: Sequence[int], stated: Regular) -> None:
    """A helper for each state and step says whether some path gets there."""
    reached: dict[str, Expression] = {stated.start: 1}
    for item in items:
        ways: dict[str, list[Expression]] = defaultdict(list)
        for source, value, target in stated.transitions:
            if source in reached and value in builder.domains[item]:
                ways[target].append(call("and", reached[source], call("eq", Variable(item), value)))
        reached = {state: Variable(builder.variable(call("or", *each))) for state, each in ways.items()}
    builder.require(call("or", *[reached[state] for state in stated.finals if state in reached]))


def regular(builder: Builder, stated: Regular) -> None:
    key = ("regular", id(stated.transitions), stated.start, stated.finals)
    if key not in builder.memo:
        builder.memo[key] = _determinised(builder, stated)
    items = builder.variables(stated.items)
    if builder.memo[key] is None:
        _follow_all_paths(builder, items, stated)
    else:
        _follow(builder, items, builder.memo[key])


def precedence(builder: Builder, stated: Precedence) -> None:
    """The state is how many of the values have occurred."""
    items = builder.variables(stated.items)
    count = len(stated.values)
    ranks = {value: rank for rank, value in enumerate(stated.values, 1)}
    alphabet = builder.values_of(items)
    if alphabet.size > count + 1 and alphabet.size * (count + 1) > LISTED_VALUES:
        terms = [
            [call("mul", rank, call("eq", Variable(item), value)) for value, rank in ranks.items()] for item in items
        ]
        items = builder.variables([call("add", *each) for each in terms])
        ranks, alphabet = {rank: rank for rank in ranks.values()}, Domain.between(0, count)
    builder.budget.reserve(100 * alphabet.size * count)
    rows = [
        (seen, value, max(seen, ranks.get(value, 0)))
        for seen in range(min(count, len(items)) + 1)
        for value in alphabet
        if ranks.get(value, 0) <= seen + 1
    ]
    finals = Domain.between(count if stated.covered else 0, count)
    _follow(builder, items, Automaton(np.array(rows, dtype=np.int64).reshape(-1, 3), finals))
