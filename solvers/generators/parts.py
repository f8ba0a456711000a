"""Pieces that several families are made of."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import combinations, product
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..errors import UsageError
from ..problem.constraint import Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import AllDifferent
from .parameters import require_affordable

A, B, C, D, E, F = map(Variable, range(6))
"""The arguments of a template."""

MOST_CELLS = 200_000_000
BOOLEAN = Domain.between(0, 1)

Rows: TypeAlias = NDArray[np.int64]


def call(operator: str, *operands: Expression) -> Call:
    return Call(operator, operands)


UNEQUAL = call("ne", A, B)


def post(template: Expression, *variables: int) -> Intension:
    return Intension(template, [Variable(number) for number in variables])


def array(name: str, domain: Domain, *shape: int) -> dict[str, Domain]:
    require_affordable(math.prod(shape), "variables")
    return {name + "".join(f"[{index}]" for index in cell): domain for cell in product(*map(range, shape))}


def add_array(domains: dict[str, Domain], name: str, domain: Domain, *shape: int) -> Rows:
    """Declare more variables. Returns their numbers, in that shape."""
    first = len(domains)
    domains |= array(name, domain, *shape)
    return np.arange(first, len(domains)).reshape(shape)


def fix(domains: dict[str, Domain], variables: Rows, values: Rows | int) -> None:
    names = list(domains)
    for variable, value in np.broadcast(variables, values):
        domains[names[variable]] = Domain.between(int(value), int(value))


def table_on(rows: Rows, *variables: Rows | Sequence[int] | int) -> Table:
    """The scope is all the variables given, flattened."""
    return Table(np.concatenate([np.ravel(each) for each in variables]).tolist(), rows)


def every_row(*sizes: int, tables: int = 1) -> Rows:
    """In lexicographic order. Refused if so many tables of this size would be too large."""
    require_affordable(tables * math.prod(sizes) * len(sizes), "table cells", MOST_CELLS)
    return np.indices(sizes, dtype=np.int64).reshape(len(sizes), -1).T


def distinct_rows(rows: Rows) -> Rows:
    """In lexicographic order. Several times as fast as NumPy's `unique` along an axis."""
    rows = rows[np.lexsort(rows.T[::-1])]
    return np.vstack([rows[:1], rows[1:][(rows[1:] != rows[:-1]).any(axis=1)]])


def bits_of(numbers: Rows | int, width: int) -> Rows:
    """Along a new last axis, lowest first."""
    return np.asarray(numbers, dtype=np.int64)[..., None] >> np.arange(width) & 1


def all_different(groups: Iterable[Sequence[int]], different: str) -> list[Constraint]:
    groups = [group for group in groups if len(group) > 1]
    if different == "global":
        return [AllDifferent(tuple(map(Variable, group))) for group in groups]
    require_affordable(sum(math.comb(len(group), 2) for group in groups))
    return [post(UNEQUAL, *pair) for group in groups for pair in combinations(group, 2)]


def sample(random: Generator, population: Sequence[int], count: int) -> tuple[int, ...]:
    """Distinct members, ascending."""
    return tuple(sorted(population[place] for place in random.choice(len(population), count, replace=False).tolist()))


def distinct_scopes(random: Generator, variables: Sequence[int], arity: int, count: int) -> list[tuple[int, ...]]:
    """Drawn uniformly from all the sets of `arity` variables."""
    possible = math.comb(len(variables), arity)
    if count > possible:
        raise UsageError(f"{len(variables)} variables have only {possible:,} scopes of arity {arity}, not {count:,}")
    require_affordable(count)
    if 2 * count > possible:
        every = list(combinations(variables, arity))
        return [every[place] for place in sample(random, range(possible), count)]
    scopes: set[tuple[int, ...]] = set()
    while len(scopes) < count:
        scopes.add(sample(random, variables, arity))
    return sorted(scopes)


def share_of(total: int, share: float) -> int:
    """Rounded to the nearest, in integers, since a total may be past the range of a float."""
    numerator, denominator = share.as_integer_ratio()
    return (2 * total * numerator + denominator) // (2 * denominator)


def plant(random: Generator, sizes: Sequence[int], satisfiable: bool) -> list[int] | None:
    return [int(value) for value in random.integers(np.array(sizes))] if satisfiable else None


def random_tables(
    random: Generator,
    sizes: Sequence[int],
    scopes: Sequence[tuple[int, ...]],
    allowed: Sequence[int],
    solution: Sequence[int] | None,
) -> list[Table]:
    """For each scope, a table that allows exactly so many tuples, the solution's among them if there is one.

    A table lists its supports or its conflicts, whichever are fewer.
    """
    totals = [math.prod(sizes[variable] for variable in scope) for scope in scopes]
    require_affordable(max(totals, default=0), "possible tuples in one table", 2**62)
    listed = [min(count, total - count) for count, total in zip(allowed, totals, strict=True)]
    cells = sum(rows * len(scope) for rows, scope in zip(listed, scopes, strict=True))
    require_affordable(cells, "table cells", MOST_CELLS)
    if solution is not None and 0 in allowed:
        raise UsageError("a table would allow no tuple, so no solution can be planted; make the tables looser")
    tables = []
    for scope, total, count, row_count in zip(scopes, totals, allowed, listed, strict=True):
        supports = row_count == count
        if solution is None:
            ranks = random.choice(total, row_count, replace=False, shuffle=False)
        else:
            planted = 0
            for variable in scope:
                planted = planted * sizes[variable] + solution[variable]
            ranks = random.choice(total - 1, row_count - supports, replace=False, shuffle=False)
            ranks += ranks >= planted
            if supports:
                ranks = np.append(ranks, planted)
        ranks.sort()
        rows = np.empty((row_count, len(scope)), dtype=np.int64)
        for position in reversed(range(len(scope))):
            ranks, rows[:, position] = np.divmod(ranks, sizes[scope[position]])
        tables.append(Table(scope, rows, supports))
    return tables
