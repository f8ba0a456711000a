"""Taking variables out by resolution, where that changes no count (Lagniez, Lonca and Marquis, 2016).

That is so for one that is not counted, and for one that its clauses define from counted variables.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache, reduce
from operator import and_, or_
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..structure.ragged import Ragged
from .formula import clause_list, joined

Clause: TypeAlias = frozenset[int]

MOST_PAIRS = 64
MOST_NEIGHBOURS = 12


@cache
def _columns(width: int) -> list[int]:
    """For each of some variables, its truth table."""
    whole = (1 << (1 << width)) - 1
    return [whole // ((1 << (1 << place)) + 1) for place in range(width)]


def _is_defined(sides: list[Clause], neighbours: list[int]) -> bool:
    """Whether no assignment to the neighbours satisfies all the clauses without the variable's help."""
    whole = (1 << (1 << len(neighbours))) - 1
    truths = {}
    for variable, column in zip(neighbours, _columns(len(neighbours)), strict=True):
        truths[2 * variable], truths[2 * variable + 1] = column, whole ^ column
    return not reduce(and_, [reduce(or_, [truths[literal] for literal in side], 0) for side in sides], whole)


class _Eliminator:
    def __init__(self, clauses: Ragged, counted: list[bool]) -> None:
        self.counted = counted
        self.uses: dict[int, set[Clause]] = defaultdict(set)
        for clause in map(frozenset, clauses):
            self.add(clause)

    def add(self, clause: Clause) -> None:
        for literal in clause:
            self.uses[literal].add(clause)

    def eliminate(self, variable: int) -> list[int] | None:
        """Its neighbours, if it is gone. It stays unless its resolvents are no more than its clauses."""
        lows, highs = self.uses[2 * variable], self.uses[2 * variable + 1]
        own = {2 * variable, 2 * variable + 1}
        if len(lows) * len(highs) > MOST_PAIRS or (self.counted[variable] and not (lows and highs)):
            return None
        sides = [clause - own for clause in (*lows, *highs)]
        neighbours = sorted({literal >> 1 for side in sides for literal in side})
        if not all(sides) or (lows and highs and len(neighbours) > MOST_NEIGHBOURS):
            return None
        if self.counted[variable] and not (
            all(self.counted[each] for each in neighbours) and _is_defined(sides, neighbours)
        ):
            return None
        resolvents = {
            low | high
            for low in sides[: len(lows)]
            for high in sides[len(lows) :]
            if not any(literal ^ 1 in high for literal in low)
        }
        if sum(map(len, resolvents)) > sum(map(len, sides)) + len(sides) or len(resolvents) > len(sides):
            return None
        for clause in [*lows, *highs]:
            for literal in clause:
                self.uses[literal].discard(clause)
        for clause in resolvents:
            self.add(clause)
        return neighbours


def eliminate(
    clauses: Ragged, movable: NDArray[np.bool_], counted: NDArray[np.bool_], budget: Budget
) -> tuple[Ragged, list[int]]:
    """The new clauses, and those of the `movable` variables that are gone from them."""
    uses = np.bincount(clauses.items, minlength=2 * len(movable)).reshape(-1, 2)
    candidates = movable & (uses.sum(axis=1) > 0) & (uses.prod(axis=1) <= MOST_PAIRS)
    candidates &= ~counted | ((uses.min(axis=1) > 0) & (uses.max(axis=1) <= MOST_PAIRS // 2))
    touched = np.bincount(clauses.owners, candidates[clauses.items >> 1], len(clauses)) > 0
    eliminator = _Eliminator(clauses.select(np.flatnonzero(touched)), counted.tolist())
    left = set(np.flatnonzero(candidates).tolist())
    waiting, gone = set(left), []
    while waiting:
        for variable in sorted(waiting, key=lambda each: (int(uses[each, 0] * uses[each, 1]), each)):
            budget.check()
            waiting.discard(variable)
            if (neighbours := eliminator.eliminate(variable)) is not None:
                gone.append(variable)
                left.discard(variable)
                waiting |= left.intersection(neighbours)
    kept = sorted(map(sorted, set().union(*eliminator.uses.values())))
    return joined([clauses.select(np.flatnonzero(~touched)), clause_list(kept)]), gone
