"""Constraints that use everything up, and the random tours that several families hide."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from .draft import Draft, product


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


def distances(*shape: int, norm: float = 1) -> np.ndarray:
    """Between all cells of a box, numbered in reading order."""
    cells = product(*map(range, shape))
    return np.linalg.norm(cells[:, None] - cells, norm, axis=2).astype(int)


def random_tour(random: Generator, adjacent: np.ndarray) -> np.ndarray:
    """A path through all cells, by Pósa's rotations: an end that meets the path reverses the loop that it closes."""
    neighbours = [np.flatnonzero(row).tolist() for row in adjacent]
    path, rotations = [0], 10 * len(adjacent)
    while rotations:
        if random.random() < 0.5:
            path.reverse()
        around = neighbours[path[-1]]
        fresh = [cell for cell in around if cell not in path] or around
        cell = fresh[random.integers(len(fresh))]
        if cell in path:
            loop = path.index(cell) + 1
            path[loop:] = path[loop:][::-1]
        else:
            path.append(cell)
        rotations -= len(path) == len(adjacent)
    return np.array(path)
