"""Cubes of bits against Compact-Table and stored blocks, on tables large enough to be held that way."""

import functools
import itertools
import random

import pytest
from replay import domains_of, replay
from small_problems import problem_of, table
from table_problems import searched

from portfolio.solvers import Engine, SearchOptions, build_propagator, build_solver, normalise
from portfolio.solvers.catalogue.registry import build_minimiser
from portfolio.solvers.gac.default import suits_cube
from portfolio.solvers.gac.ternary import TernaryTables
from portfolio.solvers.pairwise.pw_ct import PairwisePasses

SIZES = [(7, 8), (8, 9, 16), (9, 17, 24), (8, 12, 25, 32)]
SEEDS = range(12)
NAIVE = {False: "ct(shortcuts=false)", True: "pw-ac"}


@functools.cache
def cubes(seed, others=0):
    """Ternary tables of every vector width, two of them equal, and `others` that are no cubes."""
    draw = random.Random(seed)
    sizes = [draw.choice(SIZES[seed % 4]) for _ in range(7)]
    sizes[5:] = sizes[:2]

    def rows(scope, share):
        return [row for row in itertools.product(*(range(sizes[each]) for each in scope)) if draw.random() < share]

    share = 2.1 / (sum(sizes) / 7) ** 0.95
    twins = rows((0, 1, 2), share)
    scopes = [each for each in itertools.combinations(range(7), 3) if each not in ((0, 1, 2), (2, 5, 6))]
    constraints = [table([0, 1, 2], twins), table([5, 6, 2], twins)]
    for scope in draw.sample(scopes, 5):
        scope = draw.sample(scope, 3)
        constraints.append(table(scope, rows(scope, share)))
    sizes += [3, 3, 3]
    for scope in [(7, 8, 9), (0, 8, 9), (3, 4)][:others]:
        constraints.append(table(scope, rows(scope, 0.6)))
    return normalise(problem_of([range(size) for size in sizes[: 10 if others else 7]], constraints))


def everything(network):
    return list(range(len(network.constraints)))


def live(engine):
    return [engine.live_rows(number).tolist() for number in everything(engine.network)]


def walk(propagator, seed):
    return [after and (after, live(propagator.engine)) for _, after in replay(propagator, seed, steps=25)]


def test_the_problems_take_the_cubes():
    for seed in SEEDS:
        assert all(suits_cube(each.relation) for each in cubes(seed).constraints)
        for spec in ("ct", "pw-ct"):
            assert isinstance(build_propagator(spec, Engine(cubes(seed))), TernaryTables)
        assert isinstance(build_propagator("pw-ct", Engine(cubes(seed, 2))), PairwisePasses)


@pytest.mark.parametrize("portable", [False, True])
@pytest.mark.parametrize("pairwise", [False, True])
def test_leaves_the_same_values_and_tuples(pairwise, portable):
    for seed in SEEDS:
        network = cubes(seed)
        dense = TernaryTables(Engine(network), everything(network), pairwise=pairwise, portable=portable)
        assert walk(dense, seed) == walk(build_propagator(NAIVE[pairwise], Engine(network)), seed)


@pytest.mark.parametrize("others", [0, 2, 3])
@pytest.mark.parametrize("spec", ["ct", "pw-ct"])
def test_searches_the_same_tree(spec, others):
    for seed in SEEDS[:8]:
        network = cubes(seed, others)
        expected = searched(network, NAIVE[spec == "pw-ct"], order="dom")
        assert searched(network, spec, order="dom") == expected
        assert searched(network, spec)[0] == expected[0]


def test_pairs_prune_more_than_values():
    nodes = {spec: sum(searched(cubes(seed), spec, order="dom")[1] for seed in SEEDS) for spec in ("ct", "pw-ct")}
    assert 0 < nodes["pw-ct"] < nodes["ct"]


@pytest.mark.parametrize("spec", ["ct", "pw-ct"])
def test_hears_of_deleted_tuples_and_forgets_them_on_backtracking(spec):
    def story(spec, seed):
        draw, engine = random.Random(seed), Engine(cubes(seed))
        propagator = build_propagator(spec, engine)
        for step in range(12):
            engine.push()
            number = draw.choice([0, 0, 1, 2, 3])
            rows = engine.live_rows(number).tolist()
            for row in draw.sample(rows, len(rows) * 3 // 4):
                engine.delete(number, row)
            consistent = propagator.run()
            yield consistent and (domains_of(engine), live(engine))
            if not consistent or step % 3 == 0:
                engine.pop()

    for seed in SEEDS:
        assert list(story(spec, seed)) == list(story(NAIVE[spec == "pw-ct"], seed))


def test_a_search_run_by_hand_shows_its_deleted_tuples():
    for seed in (1, 2, 4, 5):
        solver = build_solver("pw-ct", Engine(cubes(seed)), SearchOptions())
        assert walk(solver.search.propagator, seed) == walk(build_propagator("pw-ac", Engine(cubes(seed))), seed)


@pytest.mark.parametrize("spec", ["ct", "pw-ct", "allsol"])
def test_finds_the_same_minimal_network(spec):
    def minimal(spec, seed):
        engine = Engine(cubes(seed))
        return build_minimiser(spec, engine, SearchOptions()).run() and live(engine)

    for seed in SEEDS[:6]:
        assert minimal(spec, seed) == minimal("ct(shortcuts=false)", seed)
