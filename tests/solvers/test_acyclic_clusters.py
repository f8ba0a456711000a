"""Acyclic clusters are found as GYO reduction finds them, and settled by semijoins without the adviser."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest
from closures_relational import cluster_fixpoint
from relational_cases import colouring, cycle, state_of
from replay import replay
from small_problems import brute_force, engine_for, problem_of, table
from sparse_problems import Interrupting

import portfolio
from portfolio.solvers import Engine, Network, SearchOptions, Stopped, build_propagator, build_solver, is_acyclic
from portfolio.solvers.lowering.network import Forbidden
from portfolio.solvers.structure import join_forest

SPEC = "clusters(auto, trial=0)"
# The last has three clusters, and the others one.
SHAPES = [
    [[0, 1, 2, 3], [0, 1], [1, 2, 3], [3, 2], [0, 3]],
    [[4, 3, 2, 1, 0], [0, 1, 2], [1, 2], [2, 3, 4], [4, 2, 0]],
    [[0, 1, 2], [2, 1, 0]],
    [[0, 1, 2, 3], [1, 2, 3], [1, 2, 3, 4], [2, 3], [3, 4, 5], [5, 4]],
]


def never(task, network):
    raise AssertionError("the adviser was asked")


def reduces(scopes):
    """GYO, as it is defined."""
    scopes = list(map(set, scopes))
    while len(scopes) > 1:
        uses = Counter(variable for scope in scopes for variable in scope)
        scopes = [{variable for variable in scope if uses[variable] > 1} for scope in scopes]
        ears = [one for one, other in itertools.permutations(range(len(scopes)), 2) if scopes[one] <= scopes[other]]
        if not ears:
            return False
        del scopes[ears[0]]
    return True


def random_problem(scopes, seed, values=3, share=0.75):
    draw = random.Random(seed)
    spaces = [list(itertools.product(range(values), repeat=len(scope))) for scope in scopes]
    rows = [draw.sample(space, round(share * len(space))) for space in spaces]
    return problem_of([range(values)] * (max(map(max, scopes)) + 1), list(map(table, scopes, rows)))


def unadvised(problem, spec=SPEC):
    engine = engine_for(problem)
    engine.adviser = never
    return build_propagator(spec, engine)


def test_a_join_forest_exists_just_where_gyo_reduces_everything():
    draw, verdicts = random.Random(0), Counter()
    for _ in range(1500):
        variables = draw.sample(range(draw.choice([8, 10**6])), 7)
        scopes = [draw.sample(variables, draw.randint(0, 5)) for _ in range(draw.randint(0, 8))]
        forest = join_forest(scopes)
        verdicts[forest is None] += 1
        assert (forest is not None) == reduces(scopes), scopes
        if forest is not None:
            assert sorted(forest.order) == list(range(len(scopes)))
            ordered = [set(scopes[number]) for number in forest.order]
            for place, parent in enumerate(forest.parents):
                assert parent < place
                assert ordered[place] & set().union(*ordered[:place]) <= (ordered[parent] if parent >= 0 else set())
    assert min(verdicts.values()) > 200


def test_long_chains_and_large_stars_are_told_from_rings():
    chain = [(first, first + 1, first + 2) for first in range(50_000)]
    assert join_forest(chain) is not None
    assert join_forest([*chain, (0, 50_001)]) is None
    assert join_forest([(0, 1, leaf) for leaf in range(2, 50_000)]) is not None


def test_a_network_is_acyclic_only_if_it_holds_nothing_but_tables():
    network = engine_for(random_problem(SHAPES[0], 0)).network
    assert is_acyclic(network)
    assert is_acyclic(Network((), ()))
    assert not is_acyclic(engine_for(cycle(3)).network)
    forbidden = Forbidden((0, 1), np.array([[0, 0]], dtype=np.int32))
    assert not is_acyclic(Network(network.domains, [*network.constraints, forbidden]))


@pytest.mark.parametrize("scopes", SHAPES)
def test_semijoins_reach_cluster_minimality_through_deletions_and_backtracks(scopes):
    for seed in range(8):
        driver = unadvised(random_problem(scopes, seed))
        for before, after in replay(driver, seed, steps=12):
            expected = cluster_fixpoint(driver.engine.network, tuple(map(frozenset, before)))
            assert (after and state_of(driver.engine)) == expected, seed


@pytest.mark.parametrize("scopes", SHAPES[:3])
def test_each_visit_leaves_just_the_tuples_of_the_solutions(scopes):
    for seed in range(4):
        problem, draw = random_problem(scopes, seed, values=4), random.Random(seed)
        driver, solutions = unadvised(problem), list(brute_force(problem))
        engine = driver.engine
        while driver.run():
            rows = [engine.network.relation(n).tuples[engine.live_rows(n)].tolist() for n in range(len(scopes))]
            for scope, live in zip(engine.network.scopes, rows, strict=True):
                assert set(map(tuple, live)) == {tuple(values[each] for each in scope) for values in solutions}
            number = draw.randrange(len(scopes))
            place, scope = draw.randrange(len(rows[number])), engine.network.scopes[number]
            solutions = [values for values in solutions if [values[each] for each in scope] != rows[number][place]]
            if not engine.delete(number, engine.live_rows(number)[place]):
                break
        assert not solutions


def test_news_crosses_a_join_tree_of_several_levels():
    # The constraint that is not a table joins the chain's ends, which makes one cluster of it.
    scopes = [[2, 3, 4], [0, 1, 2], [4, 5, 6], [1, 2, 3], [3, 4, 5]]
    forbidden = Forbidden(tuple(range(7)), np.zeros((1, 7), dtype=np.int32))
    for seed in range(8):
        problem = random_problem(scopes, seed, share=0.5)
        tables = engine_for(problem).network
        engine = Engine(Network(tables.domains, [*tables.constraints, forbidden]))
        engine.adviser = never
        solutions = list(brute_force(problem))
        assert build_propagator(SPEC, engine).run()
        for number, scope in enumerate(tables.scopes):
            live = tables.relation(number).tuples[engine.live_rows(number)].tolist()
            assert set(map(tuple, live)) == {tuple(values[each] for each in scope) for values in solutions}
        solver = build_solver(SPEC, engine, SearchOptions())
        assert solver.count() == sum(map(any, solutions))
        assert solver.statistics()["acyclic_clusters"] == 1


def test_only_the_cyclic_cluster_goes_to_the_adviser():
    triangle = [[4, 5], [5, 6], [4, 6]]
    driver, asked = unadvised(random_problem([*SHAPES[1], *triangle], 1)), []
    driver.engine.adviser = lambda _, network: asked.append(network) or [("allsol", 0)]
    assert driver.run()
    assert {len(network.scopes) for network in asked} == {3}
    assert driver.statistics() == {"acyclic_clusters": 1}
    assert unadvised(colouring(3, 3)).statistics() == {"acyclic_clusters": 0}


def test_an_inner_auto_asks_nothing_about_an_acyclic_cluster():
    problem = random_problem(SHAPES[3], 0)
    inner, outer = unadvised(problem, "clusters(dangles(auto))"), unadvised(problem)
    assert inner.run()
    assert outer.run()
    assert state_of(inner.engine) == state_of(outer.engine)


def test_a_stop_among_the_semijoins_loses_nothing():
    problem = random_problem(SHAPES[1], 0, values=9, share=0.8)
    whole, stops = unadvised(problem), 0
    assert whole.run()
    for polls in range(1, 12):
        engine = Engine(whole.engine.network, Interrupting())
        driver = build_propagator(SPEC, engine)
        engine.push()
        engine.budget.interrupt_after(polls)
        try:
            driver.run()
        except Stopped:
            stops += 1
        engine.budget.interrupt_after(-1)
        engine.pop()
        assert driver.run()
        assert all(np.array_equal(engine.live_rows(n), whole.engine.live_rows(n)) for n in range(len(SHAPES[1])))
    assert stops > 2


@pytest.mark.parametrize("spec", ["clusters", "clusters(auto, bolster=projection)", "preprocess(clusters, btd)"])
@pytest.mark.parametrize("run", [portfolio.solve, portfolio.minimal, portfolio.filter])
def test_a_result_counts_the_acyclic_clusters(run, spec):
    assert run(random_problem(SHAPES[3], 0), algorithm=spec).statistics["acyclic_clusters"] == 3
