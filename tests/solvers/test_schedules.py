"""The drivers that decide when other algorithms run, on searches deep enough to restart."""

import functools
import itertools
import random

import pytest
from small_problems import count, engine_for, problem_of, table

from portfolio.solvers.catalogue.registry import build_minimiser, build_propagator, build_solver
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import Call, Variable
from portfolio.solvers.search.options import SearchOptions
from portfolio.solvers.search.solver import TreeSearch


@functools.cache
def hard_problem(seed):
    """At the phase transition, with a few ternary tables and one constraint that is too wide to tabulate."""
    draw = random.Random(seed)
    space = list(itertools.product(range(8), repeat=2))
    scopes = draw.sample(list(itertools.combinations(range(24), 2)), 170)
    constraints = [table(scope, draw.sample(space, 15), supports=False) for scope in scopes]
    triples = list(itertools.product(range(8), repeat=3))
    constraints += [table(draw.sample(range(24), 3), draw.sample(triples, 480)) for _ in range(3)]
    constraints.append(Intension.of(Call("le", (Call("add", tuple(map(Variable, range(12)))), 55))))
    return problem_of([range(8)] * 24, constraints)


def searched(problem, spec, **options):
    search = TreeSearch(build_propagator(spec, engine_for(problem)), SearchOptions(**options))
    search.count()
    return search


@functools.cache
def plain(seed, **options):
    return searched(hard_problem(seed), "ct", **options)


@pytest.mark.parametrize(
    "spec",
    [
        "preprocess(sac, ct)",
        "preprocess(pc8, trigger(sac, failures=2))",
        "trigger(poac, failures=2)",
        "trigger(sigma-ppc, failures=2, share=20)",
        "trigger(scdc1(maintain=true), failures=2, share=5)",
        "bandit",
        "bandit(ct, dpc, preprocess(scdc1, ct))",
        "repeat(sac(mode=pass), dpc)",
        "density(trigger(nic, failures=5), sac, threshold=0.9)",
    ],
)
def test_counts_as_ct_does_and_repeats_its_search(spec):
    assert any(plain(seed).search.restarts for seed in range(3))
    assert any(plain(seed).counted for seed in range(3))
    searches = [searched(hard_problem(seed), spec) for seed in range(3)]
    assert [each.counted for each in searches] == [plain(seed).counted for seed in range(3)]
    again = searched(hard_problem(0), spec)
    assert (again.nodes, again.engine.calls) == (searches[0].nodes, searches[0].engine.calls)


def test_the_trigger_fires_only_where_search_thrashes_and_keeps_to_its_share():
    easy = problem_of([range(3)] * 3, [table([0, 1], [(0, 1), (1, 2)]), table([1, 2], [(1, 1), (2, 0)])])
    assert searched(easy, "trigger(failures=1)").search.propagator.firings == 0
    search = searched(hard_problem(0), "trigger(failures=2, share=0.5)", order="lex")
    assert search.search.propagator.firings > 0
    assert search.nodes < plain(0, order="lex").nodes
    assert search.engine.calls < 1.6 * plain(0, order="lex").engine.calls


def test_the_bandit_learns_to_avoid_a_dear_arm():
    loose = problem_of([range(3)] * 9, [table([v, v + 1], [(0, 0), (1, 1)], supports=False) for v in range(8)])
    dear, cheap = searched(loose, "bandit(sac, ct)", order="lex").search.propagator.tally()
    assert cheap > 2 * dear > 0


@pytest.mark.parametrize(("threshold", "refuted"), [(0.5, True), (0.49, False)])
def test_density_counts_edges_among_the_constrained_variables(threshold, refuted):
    ring = problem_of([(0, 1)] * 9, [table([v, (v + 1) % 5], [(0, 1), (1, 0)]) for v in range(5)])
    assert build_propagator(f"density(sac, threshold={threshold})", engine_for(ring)).run() != refuted


def test_preprocess_runs_the_first_algorithm_at_the_root_only():
    """The first variable's value 0 closes an odd ring; only a probe below that assignment sees it."""
    guarded = [(1, a, b) for a in (0, 1) for b in (0, 1)] + [(0, 0, 1), (0, 1, 0)]
    problem = problem_of([(0, 1)] * 4, [table([0, 1 + v, 1 + (v + 1) % 3], guarded) for v in range(3)])
    for spec, survives in (("sac", False), ("preprocess(sac, ct)", True)):
        propagator = build_propagator(spec, engine_for(problem))
        assert propagator.run()
        propagator.engine.push()
        propagator.engine.assign(0, 0)
        assert propagator.run() == survives


@pytest.mark.parametrize("second", ["ct", "density(ct, sac)", "search(ct, values=saved)"])
def test_preprocess_before_an_algorithm_with_its_own_search(second):
    spec = f"preprocess(pc8, {second})"
    for length in (5, 6):
        different = [(0, 1), (1, 0)]
        ring = problem_of([(0, 1)] * length, [table([v, (v + 1) % length], different) for v in range(length)])
        solver = build_solver(spec, engine_for(ring), SearchOptions())
        assert solver.count() == count(ring)
        assert (solver.nodes > 0) == build_minimiser(spec, engine_for(ring), SearchOptions()).run() == (length == 6)
