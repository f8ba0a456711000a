"""Every algorithm of the registry against the naive closure of its property, and against brute force."""

import functools
import importlib
import os
from pathlib import Path

import closures
import pytest
from replay import replay
from small_problems import all_solutions, brute_force, count, engine_for, random_problem

from portfolio.solvers.catalogue.registry import algorithms, build_propagator, build_solver, resolve
from portfolio.solvers.search.options import SearchOptions

for path in sorted(Path(closures.__file__).parent.glob("closures_*.py")):
    importlib.import_module(path.stem)

CHECKS = [check for algorithm in algorithms() for check in algorithm.checks]
SPECS = [spec for spec, _ in CHECKS]
SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")))

problem_for = functools.cache(random_problem)


@functools.cache
def solutions_for(seed):
    return brute_force(problem_for(seed))


@functools.cache
def closure_for(name, seed, domains):
    return closures.CLOSURES[name](engine_for(problem_for(seed)).network, [set(domain) for domain in domains])


@functools.cache
def tuples_in_solutions(seed, domains):
    network = engine_for(problem_for(seed)).network
    solutions = closures.solutions_within(network, domains)
    return [{tuple(each[variable] for variable in scope) for each in solutions} for scope in network.scopes]


def within(inner, outer):
    return inner is None or (outer is not None and all(a <= b for a, b in zip(inner, outer, strict=True)))


def test_every_algorithm_is_checked():
    assert [algorithm.name for algorithm in algorithms() if not algorithm.checks] == []


@pytest.mark.parametrize(("spec", "claim"), CHECKS)
def test_reaches_its_closure_and_loses_no_solution(spec, claim):
    weakest, _, strongest = claim.partition("..")
    for seed in SEEDS:
        engine = engine_for(problem_for(seed))
        if engine is None:
            continue
        for before, after in replay(build_propagator(spec, engine), seed):
            key = tuple(map(frozenset, before))
            assert within(after, closure_for(weakest, seed, key)), f"too weak on seed {seed}"
            assert within(closure_for(strongest or weakest, seed, key), after), f"too strong on seed {seed}"
            for number, needed in enumerate(tuples_in_solutions(seed, key)):
                live = (
                    [] if after is None else engine.network.relation(number).tuples[engine.live_rows(number)].tolist()
                )
                assert needed <= set(map(tuple, live)), f"a solution is lost on seed {seed}"


@pytest.mark.parametrize("spec", SPECS)
def test_finds_and_counts_all_solutions(spec):
    for seed in SEEDS:
        problem, expected = problem_for(seed), solutions_for(seed)
        branching = "d-way" if seed % 2 else "binary"
        assert all_solutions(problem, spec, branching=branching) == expected, f"seed {seed}"
        assert count(problem, spec) == len(expected), f"seed {seed}"
        if engine := engine_for(problem):
            found = build_solver(spec, engine, SearchOptions()).solve()
            assert not expected if found is None else tuple(engine.network.integers(found)) in expected, f"seed {seed}"


@pytest.mark.parametrize("claim", sorted({claim for _, claim in CHECKS if ".." not in claim}))
def test_equal_fixpoints_give_equal_node_counts(claim):
    specs = [spec for spec, other in CHECKS if other == claim and resolve(spec)[0].solver is None]
    for seed in SEEDS[:15]:
        nodes = {}
        for spec in specs if engine_for(problem_for(seed)) else ():
            solver = build_solver(spec, engine_for(problem_for(seed)), SearchOptions(order="lex"))
            solver.count()
            nodes[spec] = solver.nodes
        assert len(set(nodes.values())) <= 1, f"seed {seed}: {nodes}"
