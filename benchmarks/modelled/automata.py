"""Automata, unrolled into chains of tables."""

from collections.abc import Callable, Container, Iterable
from itertools import pairwise, product

import numpy as np

from .draft import Draft


def follow(draft: Draft, steps: Iterable, advance: Callable[..., int | None], accepted: Container[int]) -> None:
    """An automaton goes from state zero to an accepted one, a variable or several a step. None is a dead end."""
    scopes, layers, reached = [np.ravel(step) for step in steps], [], {0}
    for scope in scopes:
        cases = product(sorted(reached), *(draft.domains[variable] for variable in scope))
        layers.append([(*case, after) for case in cases if (after := advance(*case)) is not None])
        reached = {row[-1] for row in layers[-1]}
    states, useful = draft.variables(1, len(scopes) + 1), {state for state in reached if state in accepted}
    for scope, layer, (before, after) in reversed(list(zip(scopes, layers, pairwise(states), strict=True))):
        rows = [row for row in layer if row[-1] in useful]
        draft.restrict(after, sorted(useful))
        draft.allow(rows, before, scope, after)
        useful = {row[0] for row in rows}
