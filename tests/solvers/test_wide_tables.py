"""Scanned tables and packed signatures against Compact-Table and stored blocks, on tables of many words."""

import functools
import random

import numpy as np
import pytest
from replay import domains_of, replay
from small_problems import problem_of, table
from table_problems import searched

from portfolio.solvers import Engine, SearchOptions, build_minimiser, build_propagator, normalise
from portfolio.solvers.core.filters import FilterQueue
from portfolio.solvers.gac.scanned_table import ScannedTable
from portfolio.solvers.pairwise.pw_ct_build import pairwise_compact_table

NAIVE = "ct(shortcuts=false)"
# Variables, their sizes, arity, tables and rows drawn.
SCANNED = [(16, (2,), 10, 10, 600), (17, (2,), 13, 6, 2500), (10, (3, 4, 5), 6, 6, 700), (8, (14, 16), 4, 7, 3000)]
SCANNED += [(18, (2,), 6, 14, 20), (12, (3, 5), 4, 10, 70), (12, (2, 4), 6, 8, 160)]
# Keys too long for a bit set, exact and hashed, and tuples too long for a word.
STAMPED = [(9, (9, 11), 7, 3, 3000), (7, (17,), 5, 3, 4000), (26, (5,), 23, 3, 60)]
SHAPES = SCANNED + STAMPED


@functools.cache
def wide(shape, seed):
    """A few solutions are planted, so that wide overlaps leave something."""
    variables, choices, arity, tables, count = shape
    draw = np.random.default_rng(seed)
    sizes = draw.choice(choices, variables)
    planted = draw.integers(sizes, size=(30, variables))
    constraints = []
    for _ in range(tables):
        scope = draw.choice(variables, arity, replace=False)
        rows = np.vstack([draw.integers(sizes[scope], size=(count, arity)), planted[:, scope]])
        constraints.append(table(scope.tolist(), rows.tolist()))
    return normalise(problem_of([range(size) for size in sizes.tolist()], constraints))


def everything(network):
    return list(range(len(network.constraints)))


def walk(propagator, seed):
    engine = propagator.engine
    return [
        after and (after, [engine.live_rows(number).tolist() for number in everything(engine.network)])
        for _, after in replay(propagator, seed, steps=30)
    ]


@pytest.mark.parametrize("portable", [False, True])
@pytest.mark.parametrize("shape", SCANNED)
def test_a_scan_leaves_the_same_values(shape, portable):
    for seed in range(3):
        engine = Engine(wide(shape, seed))
        filters = [ScannedTable(engine, number, {}, portable) for number in everything(engine.network)]
        assert walk(FilterQueue(engine, filters), seed) == walk(build_propagator(NAIVE, Engine(engine.network)), seed)


@pytest.mark.parametrize("shape", SCANNED)
def test_a_scan_searches_the_same_tree(shape):
    network = wide(shape, 0)
    assert {type(each) for each in build_propagator("ct", Engine(network)).filters} == {ScannedTable}
    assert searched(network, "ct", order="dom") == searched(network, NAIVE, order="dom")


@pytest.mark.parametrize("shape", SCANNED)
def test_a_scan_hears_of_deleted_tuples_and_forgets_them_on_backtracking(shape):
    def story(spec):
        draw, engine = random.Random(0), Engine(wide(shape, 0))
        propagator = build_propagator(spec, engine)
        for step in range(12):
            engine.push()
            variable = draw.randrange(shape[0])
            engine.assign(variable, draw.choice(engine.domain(variable).tolist()))
            for row in engine.live_rows(step % 3).tolist()[3:] if step % 2 else ():
                engine.delete(step % 3, row)
            consistent = propagator.run()
            yield consistent and domains_of(engine)
            if not consistent or step % 4 == 1:
                engine.pop()

    assert list(story("ct")) == list(story(NAIVE))


@pytest.mark.parametrize("portable", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_signatures_leave_the_same_tuples(shape, portable):
    for seed in range(3):
        network = wide(shape, seed)
        packed = pairwise_compact_table(Engine(network), everything(network), portable=portable)
        assert walk(packed, seed) == walk(build_propagator("pw-ac", Engine(network)), seed)


@pytest.mark.parametrize("shape", SHAPES)
def test_signatures_search_the_same_tree(shape):
    network = wide(shape, 0)
    assert searched(network, "pw-ct", order="dom") == searched(network, "pw-ac", order="dom")


@pytest.mark.parametrize("spec", ["ct", "allsol"])
def test_a_scan_finds_the_same_minimal_network(spec):
    def minimal(spec):
        engine = Engine(wide(SCANNED[2], 0))
        assert build_minimiser(spec, engine, SearchOptions()).run()
        return [engine.live_rows(number).tolist() for number in everything(engine.network)]

    assert minimal(spec) == minimal(NAIVE)
