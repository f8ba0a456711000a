"""Parts of a problem that nothing else touches, and that a formula counts.

Search would meet every subset of an allDifferent's values, and every value of a wide domain.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..globals.normal import Linear
from ..globals.propagated import Distinct
from ..lowering.network import NormalConstraint
from ..problem.domain import Domain
from .formula import Formula
from .piecewise import Piecewise

LARGEST_TREE = 32
MOST_INTERVALS = 16


def take_closed_forms(formula: Formula, eligible: Sequence[bool]) -> tuple[int, list[int]]:
    """Remove such parts on eligible variables. Returns the product of their counts, and their variables."""
    in_clauses = np.bincount(formula.clauses.items >> 1, minlength=len(eligible)).tolist()
    factor, taken, kept = 1, [], set(formula.constraints)
    for variables, constraints in _connected_parts(formula.constraints):
        formula.budget.check()
        if all(eligible[each] and not in_clauses[each] for each in variables):
            count = _arrangements(formula.domains, constraints)
            count = _precedences(formula.domains, variables, constraints) if count is None else count
            if count is not None:
                factor *= count
                taken += variables
                kept.difference_update(constraints)
    formula.constraints = [each for each in formula.constraints if each in kept]
    return factor, taken


def _connected_parts(constraints: Sequence[NormalConstraint]) -> Iterator[tuple[list[int], list[NormalConstraint]]]:
    users: dict[int, list[NormalConstraint]] = defaultdict(list)
    for constraint in constraints:
        for variable in constraint.scope:
            users[variable].append(constraint)
    for start in list(users):
        variables, waiting, part = [], [start], dict[NormalConstraint, None]()
        while waiting:
            if (variable := waiting.pop()) in users:
                variables.append(variable)
                new = [each for each in users.pop(variable) if each not in part]
                part.update(dict.fromkeys(new))
                waiting += [other for each in new for other in each.scope]
        if variables:
            yield variables, list(part)


def _arrangements(domains: Sequence[Domain], constraints: Sequence[NormalConstraint]) -> int | None:
    """One allDifferent whose domains are nested."""
    distinct = constraints[0]
    if len(constraints) > 1 or not isinstance(distinct, Distinct) or distinct.excepted:
        return None
    shifted = [
        Domain((low + offset, high + offset) for low, high in domains[variable].intervals)
        for variable, offset in zip(distinct.variables, distinct.offsets, strict=True)
    ]
    shifted.sort(key=lambda domain: domain.size)
    if any((inner - outer).size for inner, outer in pairwise(shifted)):
        return None
    return math.prod(max(domain.size - before, 0) for before, domain in enumerate(shifted))


def _precedences(
    domains: Sequence[Domain], variables: Sequence[int], constraints: Sequence[NormalConstraint]
) -> int | None:
    """A tree of bounds on differences. A subtree's count is piecewise polynomial in the value of its root."""
    if len(variables) > LARGEST_TREE or any(len(domains[each].intervals) > MOST_INTERVALS for each in variables):
        return None
    gaps: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
    for each in constraints:
        if not isinstance(each, Linear) or each.differs or sorted(each.coefficients) != [-1, 1]:
            return None
        later, earlier = each.variables[:: each.coefficients[0]]
        least, most = gaps[earlier].get(later, (each.lowest, each.highest))
        least, most = max(least, each.lowest), min(most, each.highest)
        if least > most:
            return 0
        gaps[earlier][later], gaps[later][earlier] = (least, most), (-most, -least)
    if sum(map(len, gaps.values())) != 2 * (len(variables) - 1):
        return None

    def subtree(root: int, parent: int) -> Piecewise | None:
        windows = [(subtree(child, root), *gap) for child, gap in gaps[root].items() if child != parent]
        known = [(below, least, most) for below, least, most in windows if below is not None]
        return Piecewise.product(domains[root], known) if len(known) == len(windows) else None

    whole = subtree(variables[0], -1)
    return None if whole is None else whole.total
