"""Seeded small problems, and their answers by brute force."""

import itertools
import math
import random
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..catalogue.registry import build_solver
from ..core.engine import Engine
from ..lowering.network import Refuted
from ..lowering.normalise import normalise
from ..problem.constraint import STAR, Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Variable
from ..problem.problem import Problem
from ..search.options import SearchOptions


def table(scope: Sequence[int], rows: Sequence[Sequence[int]], supports: bool = True) -> Table:
    return Table(scope, np.array(rows, dtype=np.int64).reshape(-1, len(scope)), supports)


def problem_of(domains: Iterable[Iterable[int]], constraints: Iterable[Constraint]) -> Problem:
    return Problem({f"v{number}": Domain.of(list(values)) for number, values in enumerate(domains)}, constraints)


def random_constraint(draw: random.Random, domains: Sequence[Sequence[int]], arity: int) -> Constraint:
    scope = draw.sample(range(len(domains)), arity)
    if draw.random() < 0.05:
        scope[-1] = scope[0]
    if draw.random() < 0.1:
        terms = tuple(map(Variable, scope))
        return Intension.of(Call(draw.choice(["ne", "ge", "le"]), (Call("add", terms[1:] or (1,)), terms[0])))
    space = list(itertools.product(*(domains[variable] for variable in scope)))
    if draw.random() < 0.15:
        return table(scope, [draw.choice(space)], supports=False)
    looseness = draw.uniform(0.45, 0.9)
    supports = draw.random() < 0.7
    rows = [list(row) for row in space if (draw.random() < looseness) == supports]
    if rows and draw.random() < 0.15:
        draw.choice(rows)[draw.randrange(arity)] = STAR
    draw.shuffle(rows)
    return table(scope, rows, supports)


def random_problem(seed: int, arities: Sequence[int] | None = None) -> Problem:
    """Domains with negatives, gaps and singletons; one problem in five has a domain of several words."""
    draw = random.Random(seed)
    arities = arities or draw.choice([(2,), (2, 3), (3,), (1, 2, 3, 4), (3, 4)])
    sizes = [draw.choice([1, 2, 2, 2, 3, 3, 3, 4]) for _ in range(draw.randint(4, 7))]
    if seed % 5 == 0:
        sizes = [draw.choice([65, 70, 130]), *(min(size, 3) for size in sizes[:3])]
        draw.shuffle(sizes)
    while math.prod(sizes) > 4000:
        sizes.pop()
    domains = [sorted(draw.sample(range(-size, size + 1), size)) for size in sizes]
    count = draw.randint(2, len(sizes) + 3)
    return problem_of(domains, [random_constraint(draw, domains, draw.choice(arities)) for _ in range(count)])


def brute_force(problem: Problem) -> list[tuple[int, ...]]:
    """All solutions, sorted, by the constraints' own evaluators."""
    due: list[list[Constraint]] = [[] for _ in range(len(problem.domains) + 1)]
    for constraint in problem.constraints:
        due[max(constraint.scope, default=-1) + 1].append(constraint)
    partial: list[tuple[int, ...]] = [()] if all(constraint.holds(()) for constraint in due[0]) else []
    for domain, constraints in zip(problem.domains, due[1:], strict=True):
        extended = ((*values, value) for values in partial for value in domain)
        partial = [values for values in extended if all(constraint.holds(values) for constraint in constraints)]
    return partial


def engine_for(problem: Problem) -> Engine | None:
    """None if normalisation refutes the problem."""
    try:
        return Engine(normalise(problem))
    except Refuted:
        return None


def all_solutions(problem: Problem, spec: str = "ct", **options: Any) -> list[tuple[int, ...]]:
    """Sorted, without helper variables, and with any repeats kept."""
    engine = engine_for(problem)
    if engine is None:
        return []
    found = build_solver(spec, engine, SearchOptions(**options)).solutions()
    return sorted(tuple(engine.network.integers(each)[: len(problem.names)]) for each in found)


def count(problem: Problem, spec: str = "ct", **options: Any) -> int:
    engine = engine_for(problem)
    return 0 if engine is None else build_solver(spec, engine, SearchOptions(**options)).count()
