"""Problems for the table algorithms that need real search, and short ways to filter and search them."""

import functools
import itertools
import random

from replay import domains_of
from small_problems import engine_for, problem_of, table

from portfolio.solvers import Engine, SearchOptions, build_propagator, build_solver, normalise


@functools.cache
def overlapping_tables(seed, variables=8, size=3, tables=7, arities=(3, 4), looseness=0.6):
    """A network whose scopes often share several variables."""
    draw = random.Random(seed)
    constraints = []
    for _ in range(tables):
        arity = draw.choice(arities)
        rows = [row for row in itertools.product(range(size), repeat=arity) if draw.random() < looseness]
        constraints.append(table(draw.sample(range(variables), arity), rows))
    return normalise(problem_of([range(size)] * variables, constraints))


def where(scope, domains, test):
    return table(scope, [row for row in itertools.product(*(domains[each] for each in scope)) if test(*row)])


def filtered(problem, spec):
    """The value indexes that are left, or None."""
    engine = engine_for(problem)
    return domains_of(engine) if build_propagator(spec, engine).run() else None


def searched(network, spec, **options):
    """The number of solutions, and of nodes."""
    solver = build_solver(spec, Engine(network), SearchOptions(**options))
    return solver.count(), solver.nodes


def within(inner, outer):
    return inner is None or (outer is not None and all(a <= b for a, b in zip(inner, outer, strict=True)))
