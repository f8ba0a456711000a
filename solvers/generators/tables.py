"""Families of random tables."""

from __future__ import annotations

import math
from typing import Annotated, Literal

import numpy as np
from numpy.random import Generator

from ..problem.constraint import Table
from ..problem.domain import Domain
from ..problem.problem import Problem
from .parameters import About, Arity, Satisfiable, Tightness, Values, Variables, require_affordable, require_at_most
from .parts import MOST_CELLS, array, distinct_rows, distinct_scopes, plant, random_tables, sample, share_of

SHAPES = {
    # variables, values, arity, constraints, tuples
    "rand-8-20-5": (20, 5, 8, 18, 78_125),
    "rand-10-20-10": (20, 10, 10, 5, 10_000),
    "dag-rand": (23, 3, 15, 16, 150_000),
}


def _uniform(
    random: Generator, variables: int, values: int, scopes: list[tuple[int, ...]], allowed: int, satisfiable: bool
) -> Problem:
    domains, sizes = array("x", Domain.between(0, values - 1), variables), [values] * variables
    solution = plant(random, sizes, satisfiable)
    return Problem(domains, random_tables(random, sizes, scopes, [allowed] * len(scopes), solution))


def _allowed(total: int, tightness: float) -> int:
    return total - share_of(total, tightness)


def model_b(
    random: Generator,
    *,
    variables: Variables = 30,
    values: Values = 10,
    arity: Arity = 2,
    density: Annotated[float, About("Share of the possible scopes that are constrained", 0, 1)] = 0.3,
    constraints: Annotated[int | None, About("Number of constraints, in place of the density")] = None,
    tightness: Tightness = 0.38,
    satisfiable: Satisfiable = False,
) -> Problem:
    """Random tables with exact numbers of scopes and of conflicts."""
    require_at_most(arity=arity, variables=variables)
    count = share_of(math.comb(variables, arity), density) if constraints is None else constraints
    scopes = distinct_scopes(random, range(variables), arity, count)
    return _uniform(random, variables, values, scopes, _allowed(values**arity, tightness), satisfiable)


def wide_tables(
    random: Generator,
    *,
    shape: Annotated[
        Literal["rand-8-20-5", "rand-10-20-10", "dag-rand"], About("The benchmark whose sizes are the defaults")
    ] = "rand-10-20-10",
    variables: Annotated[int | None, About("Number of variables", 1)] = None,
    values: Annotated[int | None, About("Size of each domain", 1)] = None,
    arity: Annotated[int | None, About("Variables in each constraint", 1, 64)] = None,
    constraints: Annotated[int | None, About("Number of constraints")] = None,
    tuples: Annotated[int | None, About("Allowed tuples in each table", 0, 100_000_000)] = None,
    satisfiable: Satisfiable = False,
) -> Problem:
    """A few large tables of high arity, with wide overlaps.

    As variables, values, arity, constraints and tuples, rand-8-20-5 is 20, 5, 8, 18 and 78,125; rand-10-20-10 is 20,
    10, 10, 5 and 10,000; dag-rand is 23, 3, 15, 16 and 150,000. The scopes are uniformly random, so these are not the
    benchmarks' own instances.
    """
    pairs = zip((variables, values, arity, constraints, tuples), SHAPES[shape], strict=True)
    variables, values, arity, constraints, tuples = [usual if given is None else given for given, usual in pairs]
    require_at_most(arity=arity, variables=variables)
    require_at_most(tuples=tuples, the_possible_tuples=values**arity)
    scopes = distinct_scopes(random, range(variables), arity, constraints)
    return _uniform(random, variables, values, scopes, tuples, satisfiable)


def planted_tree(
    random: Generator,
    *,
    clusters: Annotated[int, About("Number of clusters", 1)] = 12,
    size: Annotated[int, About("Variables in each cluster", 1, 10_000)] = 10,
    separator: Annotated[int, About("Variables that a cluster shares with its parent")] = 3,
    children: Annotated[int, About("Most children of a cluster; 1 makes a path", 1)] = 3,
    values: Values = 5,
    arity: Arity = 3,
    constraints: Annotated[int, About("Constraints drawn in each cluster")] = 12,
    tightness: Tightness = 0.5,
    satisfiable: Satisfiable = False,
) -> Problem:
    """Random tables inside the clusters of a random tree.

    The tree width is less than the cluster size.
    """
    require_at_most(arity=arity, size=size)
    require_at_most(separator=separator, size_less_one=size - 1)
    require_affordable(clusters * constraints)
    require_affordable(clusters * size, "places in clusters")
    variables = 0
    scopes = []
    parents: list[tuple[tuple[int, ...], int]] = []
    for _ in range(clusters):
        shared: tuple[int, ...] = ()
        if parents:
            parent, vacancies = parents.pop(random.integers(len(parents)))
            shared = sample(random, parent, separator)
            if vacancies > 1:
                parents.append((parent, vacancies - 1))
        cluster = (*shared, *range(variables, variables + size - len(shared)))
        variables = cluster[-1] + 1
        parents.append((cluster, children))
        scopes += distinct_scopes(random, cluster, arity, constraints)
    return _uniform(random, variables, values, scopes, _allowed(values**arity, tightness), satisfiable)


def configuration(
    random: Generator,
    *,
    variables: Variables = 80,
    values: Annotated[int, About("Size of the largest domain; most are small", 2, 1000)] = 12,
    arity: Annotated[int, About("Most variables in a table", 2, 64)] = 5,
    cross: Annotated[int, About("Binary rules between any two options, which close cycles")] = 8,
    tightness: Tightness = 0.4,
) -> Problem:
    """A product's options, under loose tables that nearly form a tree.

    Each table ties new options to some of an earlier table's. There is always a solution.
    """
    weights = [1 / size**2 for size in range(2, values + 1)]
    total = sum(weights)
    sizes = (random.choice(values - 1, variables, p=[weight / total for weight in weights]) + 2).tolist()
    scopes: list[tuple[int, ...]] = []
    placed = 1
    while placed < variables:
        earlier = scopes[random.integers(len(scopes))] if scopes else (0,)
        width = int(random.integers(2, arity + 1))
        shared = sample(random, earlier, min(len(earlier), int(random.integers(1, width))))
        scopes.append((*shared, *range(placed, min(variables, placed + width - len(shared)))))
        placed = scopes[-1][-1] + 1
    scopes += distinct_scopes(random, range(variables), 2, min(cross, math.comb(variables, 2)))
    allowed = [max(1, _allowed(math.prod(sizes[variable] for variable in scope), tightness)) for scope in scopes]
    domains = {f"option[{number}]": Domain.between(0, size - 1) for number, size in enumerate(sizes)}
    return Problem(domains, random_tables(random, sizes, scopes, allowed, plant(random, sizes, True)))


def sliding_window(
    random: Generator,
    *,
    windows: Annotated[int, About("Number of windows", 1)] = 20,
    arity: Arity = 6,
    stride: Annotated[int, About("Variables from the start of one window to the start of the next", 1, 64)] = 1,
    values: Values = 3,
    tightness: Tightness = 0.65,
    satisfiable: Satisfiable = False,
) -> Problem:
    """A random table on each window of a cyclic sequence, as in a rotating roster."""
    variables = windows * stride
    require_at_most(stride=stride, arity=arity)
    require_at_most(arity=arity, windows_times_stride=variables)
    require_affordable(variables, "variables")
    scopes = [tuple((start + step) % variables for step in range(arity)) for start in range(0, variables, stride)]
    return _uniform(random, variables, values, scopes, _allowed(values**arity, tightness), satisfiable)


def join(
    random: Generator,
    *,
    variables: Variables = 16,
    values: Values = 6,
    arity: Arity = 6,
    constraints: Annotated[int, About("Number of constraints")] = 10,
    rows: Annotated[int, About("Rows of the hidden relation")] = 100,
    dangling: Annotated[int, About("Random tuples added to each table")] = 1000,
) -> Problem:
    """Join projections of one hidden relation, each with random tuples added.

    Every hidden row is a solution.
    """
    require_at_most(arity=arity, variables=variables)
    require_affordable(rows * variables + constraints * (rows + dangling) * arity, "table cells", MOST_CELLS)
    hidden = random.integers(values, size=(rows, variables))
    tables = []
    for scope in distinct_scopes(random, range(variables), arity, constraints):
        listed = np.vstack([hidden[:, scope], random.integers(values, size=(dangling, arity))])
        tables.append(Table(scope, distinct_rows(listed)))
    return Problem(array("x", Domain.between(0, values - 1), variables), tables)
