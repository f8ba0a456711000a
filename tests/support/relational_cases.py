"""Problems on which the relational consistencies differ, and comparisons of live tuples."""

import functools
import itertools
import random

from closures import valid_tuples
from replay import domains_of, replay
from small_problems import engine_for, problem_of, table

from portfolio.solvers.catalogue.registry import build_propagator

SEEDS = range(8)
EQUAL = [[0, 0], [1, 1]]
DIFFERENT = [[0, 1], [1, 0]]


@functools.cache
def tangled(seed, count=None):
    """Small, tight tables round a ring, so that there are several clusters and cycles of every length."""
    draw = random.Random(seed)
    count = count or draw.randint(7, 9)
    tables = []
    for first in [*range(count), *draw.sample(range(count), 2)]:
        scope = [(first + step) % count for step in [0, *draw.sample(range(1, 4), draw.choice([1, 2]))]]
        space = list(itertools.product(range(3), repeat=len(scope)))
        tables.append(table(scope, draw.sample(space, 6 if len(scope) == 2 else draw.randint(12, 17))))
    return problem_of([range(3)] * count, tables)


def dense(seed):
    """One cluster, of binary tables."""
    draw = random.Random(seed)
    pairs = list(itertools.product(range(4), repeat=2))
    edges = itertools.combinations(range(5), 2)
    return problem_of([range(4)] * 5, [table(list(edge), draw.sample(pairs, 11)) for edge in edges])


def cycle(length):
    """Equalities and one disequality."""
    tables = [table([place, (place + 1) % length], EQUAL if place else DIFFERENT) for place in range(length)]
    return problem_of([[0, 1]] * length, tables)


def colouring(vertices, colours):
    """Of a complete graph."""
    rows = list(itertools.permutations(range(colours), 2))
    edges = itertools.combinations(range(vertices), 2)
    return problem_of([range(colours)] * vertices, [table(list(edge), rows) for edge in edges])


def state_of(engine):
    """In the form that `join_and_project` returns."""
    network = engine.network
    everything = valid_tuples(network, [range(domain.size) for domain in network.domains])
    return domains_of(engine), [[rows[row] for row in engine.live_rows(n)] for n, rows in enumerate(everything)]


@functools.cache
def fixpoint_of(problem, spec):
    engine = engine_for(problem)
    return state_of(engine) if build_propagator(spec, engine).run() else None


def at_least_as_strong(strong, weak):
    if strong is None or weak is None:
        return strong is None
    return all(row in more for fewer, more in zip(strong[1], weak[1], strict=True) for row in fewer)


@functools.cache
def _expected(oracle, seed, domains):
    return oracle(engine_for(tangled(seed)).network, domains)


def assert_reaches(spec, oracle, adviser=None):
    """The oracle's very tuples, through assignments and backtracks."""
    for seed in SEEDS:
        engine = engine_for(tangled(seed))
        engine.adviser = adviser
        for before, after in replay(build_propagator(spec, engine), seed, steps=8):
            expected = _expected(oracle, seed, tuple(map(frozenset, before)))
            assert (after and state_of(engine)) == expected, f"{spec} on seed {seed}"
