"""Dangle identification against a GYO reduction from scratch, and against brute force."""

import os
from collections import Counter

import pytest
from replay import replay
from small_problems import all_solutions, brute_force, count, engine_for, random_problem
from sparse_problems import acyclic_problem, colouring, tree_of_clusters

from portfolio.solvers.catalogue.registry import algorithms, build_propagator, build_solver
from portfolio.solvers.search.options import SearchOptions

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "24")))


def gyo_residue(scopes, domains):
    edges = [frozenset(variable for variable in scope if len(domains[variable]) > 1) for scope in scopes]
    while True:
        degrees = Counter(variable for edge in edges for variable in edge)
        shared = {frozenset(variable for variable in edge if degrees[variable] > 1) for edge in edges}
        reduced = [edge for edge in shared if edge and not any(edge < other for other in shared)]
        if Counter(reduced) == Counter(edges):
            return sorted(map(sorted, edges))
        edges = reduced


def states(spec, seed):
    engine = engine_for(tree_of_clusters(seed, 16) if seed % 2 else random_problem(seed))
    if engine:
        propagator = build_propagator(spec, engine)
        for _, domains in replay(propagator, seed):
            if domains:
                yield engine.network.scopes, domains, propagator.residue()


def test_the_residue_is_that_of_gyo_from_scratch():
    cyclic = 0
    for seed in SEEDS:
        for scopes, domains, residue in states("dangles", seed):
            assert sorted(map(sorted, residue.values())) == gyo_residue(scopes, domains), f"seed {seed}"
            cyclic += bool(residue)
    assert cyclic > 20


def test_naive_hiding_keeps_every_table_with_two_unfixed_variables():
    for seed in SEEDS:
        for scopes, domains, residue in states("dangles(hide=naive)", seed):
            unfixed = [[variable for variable in scope if len(domains[variable]) > 1] for scope in scopes]
            assert residue == {number: scope for number, scope in enumerate(unfixed) if len(scope) > 1}


@pytest.mark.parametrize("spec", ["dangles", "dangles(str2)"])
def test_an_acyclic_problem_needs_no_search(spec):
    outcomes = set()
    for seed in SEEDS:
        problem = acyclic_problem(seed)
        expected = brute_force(problem)
        if engine := engine_for(problem):
            solver, counter = (build_solver(spec, each, SearchOptions()) for each in (engine, engine_for(problem)))
            found = solver.solve()
            assert not expected if found is None else tuple(engine.network.integers(found)) in expected, f"seed {seed}"
            assert counter.count() == len(expected), f"seed {seed}"
            assert (solver.nodes, solver.statistics()["failures"], counter.nodes) == (0, 0, 0), f"seed {seed}"
            outcomes.add(bool(expected))
    assert outcomes == {False, True}


@pytest.mark.parametrize("spec", ["dangles", "dangles(hide=naive)"])
def test_solutions_and_counts_equal_brute_force(spec):
    for seed in SEEDS:
        problem = tree_of_clusters(seed)
        expected = brute_force(problem)
        options = {"branching": "d-way" if seed % 2 else "binary", "last_conflict": seed % 3 == 0}
        assert all_solutions(problem, spec, **options) == expected, f"seed {seed}"
        assert count(problem, spec, **options) == len(expected), f"seed {seed}"


@pytest.mark.parametrize("spec", [algorithm.checks[0][0] for algorithm in algorithms()])
def test_counts_under_every_algorithm(spec):
    for seed in SEEDS[: len(SEEDS) // 8]:
        problem = tree_of_clusters(seed)
        assert count(problem, f"dangles({spec})") == count(problem, "btd"), f"seed {seed}"


def test_one_choice_opens_a_cycle():
    ring = colouring([(vertex, (vertex + 1) % 200) for vertex in range(200)], 4)
    assert count(ring, "dangles") == 3**200 + 3
    solver = build_solver("dangles", engine_for(ring), SearchOptions())
    assert solver.solve() is not None
    assert solver.nodes == 1
    figures = solver.statistics()
    # Nothing dangles at the root; at depth 1, every table and every variable but the chosen one does.
    assert figures["nadl_variables"] == figures["nadl_constraints"] == pytest.approx(1 / 200)
    assert figures["adpi_constraints"] == pytest.approx(50)
    assert figures["adpi_variables"] == pytest.approx(50 * 199 / 200)
