"""Clauses for automata and decision diagrams, deterministic or not: a path through the unrolled graph."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...problem import globals as stated
from ...problem.domain import Domain
from .formula import FALSE, TRUE
from .predicates import Encoder
from .tables import Layer, require_path


def regular(encoder: Encoder, constraint: stated.Regular) -> None:
    formula = encoder.formula
    if not constraint.items:
        formula.add(TRUE if constraint.start in constraint.finals else FALSE)
        return
    states = {constraint.start: 0}
    rows = [
        (states.setdefault(source, len(states)), value, states.setdefault(target, len(states)))
        for source, value, target in dict.fromkeys(constraint.transitions)
    ]
    sources, values, targets = np.array(rows, dtype=np.int64).reshape(-1, 3).T
    alphabet, ranks = np.unique(values, return_inverse=True)
    integers = encoder.integers(constraint.items)
    labels = [np.array(each.each_equals(alphabet.tolist()), dtype=np.int64) for each in integers]

    def marked(numbers: ArrayLike) -> NDArray[np.bool_]:
        marks = np.zeros(len(states), dtype=np.bool_)
        marks[np.asarray(numbers, dtype=np.int64)] = True
        return marks

    usable, reached, size = [], marked([0]), 0
    for literals in labels:
        usable.append(np.flatnonzero(reached[sources] & (literals[ranks] != FALSE)))
        reached = marked(targets[usable[-1]])
        formula.reserve(size := size + len(usable[-1]) // 4)
    layers: list[Layer] = []
    reached = marked([states[state] for state in constraint.finals if state in states])
    for forward in reversed(usable):
        edges = forward[reached[targets[forward]]]
        if not len(edges):
            formula.add()
            return
        ends = np.unique(targets[edges], return_inverse=True)[1] if layers else np.zeros_like(edges)
        layers.append(Layer(np.unique(sources[edges], return_inverse=True)[1], ranks[edges], ends))
        reached = marked(sources[edges])
    require_path(formula, labels, layers[::-1])
    letters = Domain.of(alphabet)
    for each in integers:
        each.confine(letters)
