"""Every algorithm of the registry against the naive closure of its property, and against brute force."""

import importlib
import os
from pathlib import Path

import closures
import pytest
from small_problems import engine_for

from portfolio.solvers.catalogue.registry import algorithms, build_solver, resolve
from portfolio.solvers.conformance.calls import check_calls
from portfolio.solvers.conformance.checks import check_filtering, check_search, problem_for
from portfolio.solvers.conformance.stated import check_stated
from portfolio.solvers.search.options import SearchOptions

for path in sorted(Path(closures.__file__).parent.glob("closures_*.py")):
    importlib.import_module(path.stem)

CHECKS = [check for algorithm in algorithms() for check in algorithm.checks]
SPECS = [spec for spec, _ in CHECKS]
SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")))


def test_every_algorithm_is_checked():
    assert [algorithm.name for algorithm in algorithms() if not algorithm.checks] == []


@pytest.mark.parametrize(("spec", "claim"), CHECKS)
def test_reaches_its_closure_and_loses_no_solution(spec, claim):
    for seed in SEEDS:
        check_filtering(spec, claim, seed)


@pytest.mark.parametrize("spec", SPECS)
def test_finds_and_counts_all_solutions(spec):
    for seed in SEEDS:
        check_search(spec, seed)


@pytest.mark.parametrize("spec", SPECS)
def test_any_sequence_of_calls_gives_the_answers_of_brute_force(spec):
    algorithm = resolve(spec)[0]
    for seed in SEEDS[: len(SEEDS) // (12 if algorithm.stated else 2 if algorithm.solver else 8)]:
        check_calls(spec, seed)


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


@pytest.mark.parametrize("spec", [spec for spec in SPECS if resolve(spec)[0].stated])
def test_answers_for_the_problem_as_stated(spec):
    for seed in SEEDS[: len(SEEDS) // 2]:
        check_stated(spec, seed)
