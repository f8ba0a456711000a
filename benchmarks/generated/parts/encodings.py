"""Global constraints, as tables."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Hashable, Iterable, Sequence
from itertools import combinations, pairwise

import numpy as np

from .draft import Draft, product


def count_distinct(rows: np.ndarray) -> np.ndarray:
    return 1 + np.count_nonzero(np.diff(np.sort(rows)), axis=-1)


def all_different(draft: Draft, variables: np.ndarray) -> None:
    for one, other in combinations(variables, 2):
        if set(draft.domains[one]) & set(draft.domains[other]):
            draft.require(np.not_equal, one, other)


def exclude_overlaps(draft: Draft, choices: np.ndarray, claims: list[list[set]]) -> None:
    """Each value of each choice claims a set of resources, and no resource is claimed twice."""
    reach = [set().union(*options) for options in claims]
    for one, other in combinations(range(len(claims)), 2):
        if reach[one] & reach[other]:
            apart = [[first.isdisjoint(second) for second in claims[other]] for first in claims[one]]
            draft.allow(np.argwhere(apart), choices[[one, other]])


def exact_cover(draft: Draft, options: Sequence[Collection[Hashable]]) -> None:
    """Choose options, with a Boolean for each, so that every item is in exactly one."""
    holders = defaultdict(list)
    for chosen, items in zip(draft.variables(2, len(options)), options, strict=True):
        for item in items:
            holders[item].append(chosen)
    for rivals in holders.values():
        draft.allow(np.eye(len(rivals), dtype=int), rivals)


def claim_once(draft: Draft, choices: np.ndarray, claims: list[list[set]], spare: bool = False) -> None:
    """Each value left to each choice claims resources. Each resource is claimed once, or at most once if spare."""
    # Unlike a table on each pair of choices, the flags notice a resource that nobody can claim any more.
    holders = defaultdict(list)
    for choice, options in zip(choices, claims, strict=True):
        reach = sorted(set().union(*options))
        flags = draft.variables(2, len(reach))
        taken = [[resource in option for resource in reach] for option in options]
        draft.allow(np.column_stack([draft.domains[choice], taken]), choice, flags)
        for resource, flag in zip(reach, flags, strict=True):
            holders[resource].append(flag)
    for rivals in holders.values():
        draft.allow(np.eye(len(rivals) + spare, len(rivals), dtype=int), rivals)


def permutation(draft: Draft, variables: np.ndarray, spare: bool = False) -> None:
    """Every value is taken once, or at most once if spare."""
    claim_once(draft, variables, [[{value} for value in draft.domains[variable]] for variable in variables], spare)


def add_up(draft: Draft, variables: np.ndarray, total: int) -> None:
    """The values have this sum. Running sums keep the tables ternary, and omit what cannot reach the total."""
    completable = [np.array([total])]
    for variable in variables[::-1]:
        completable.insert(0, np.unique(np.subtract.outer(completable[0], draft.domains[variable])))
    sums = draft.variables(1, len(variables) + 1)
    for variable, (before, after), useful in zip(variables, pairwise(sums), completable[1:], strict=True):
        rows = product(draft.domains[before], draft.domains[variable])
        rows = rows[np.isin(rows.sum(axis=1), useful)]
        draft.restrict(after, np.unique(rows.sum(axis=1)))
        draft.allow(np.column_stack([rows, rows.sum(axis=1)]), before, variable, after)


def bound_total(draft: Draft, variables: np.ndarray, amounts: Sequence[np.ndarray], least: int, most: int) -> None:
    """Each value of each variable adds an amount, none negative, and the total lies within bounds."""
    before, remaining = draft.variables(1), sum(own.max() for own in amounts)
    for variable, own in zip(variables, amounts, strict=True):
        remaining -= own.max()
        rows = product(draft.domains[before], draft.domains[variable])
        totals, after = rows[:, 0] + own[rows[:, 1]], draft.variables(1)
        useful = (totals <= most) & (totals + remaining >= least)
        draft.restrict(after, np.unique(totals[useful]))
        draft.allow(np.column_stack([rows, totals])[useful], before, variable, after)
        before = after


def follow(draft: Draft, steps: Iterable, advance: Callable[..., int | None], accepted: Container[int]) -> None:
    """An automaton goes from state zero to an accepted one, a variable or several a step. None is a dead end."""
    scopes, layers, reached = [np.ravel(step) for step in steps], [], {0}
    for scope in scopes:
        cases = itertools.product(sorted(reached), *(draft.domains[variable] for variable in scope))
        layers.append([(*case, after) for case in cases if (after := advance(*case)) is not None])
        reached = {row[-1] for row in layers[-1]}
    states, useful = draft.variables(1, len(scopes) + 1), {state for state in reached if state in accepted}
    for scope, layer, (before, after) in reversed(list(zip(scopes, layers, pairwise(states), strict=True))):
        rows = [row for row in layer if row[-1] in useful]
        draft.restrict(after, sorted(useful))
        draft.allow(rows, before, scope, after)
        useful = {row[0] for row in rows}
