"""When the system refuses memory for the trail, the answer is right or there is none."""

import contextlib
import os

import pytest

from portfolio.solvers import Remainder, SearchOptions, SharedMinimiser, UnsupportedError, build_minimiser, build_solver
from portfolio.solvers.catalogue.registry import algorithms
from portfolio.solvers.conformance.checks import problem_for
from portfolio.solvers.conformance.problems import brute_force, engine_for
from portfolio.solvers.core.engine import refuse_entries_above

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "6")))
SPECS = [algorithm.checks[0][0] for algorithm in algorithms()]


@contextlib.contextmanager
def short_of_memory(entries):
    refuse_entries_above(entries)
    try:
        with contextlib.suppress(MemoryError, UnsupportedError):
            yield
    finally:
        refuse_entries_above()


def assert_nothing_is_lost(problem, engine, solutions):
    assert all(
        each.holds(solution) for each in Remainder(problem, engine).problem().constraints for solution in solutions
    )
    for variable, domain in enumerate(Remainder(problem, engine).domains):
        assert all(solution[variable] in domain for solution in solutions)


@pytest.mark.parametrize("entries", [64, 140])
def test_no_algorithm_miscounts(entries):
    lost = 0
    for seed in SEEDS:
        solutions = brute_force(problem := problem_for(seed))
        for spec in SPECS if engine_for(problem) else ():
            engine = engine_for(problem)
            with short_of_memory(entries):
                assert build_solver(spec, engine, SearchOptions()).count() == len(solutions), (spec, seed)
            lost += engine.lost
    assert lost or entries > 64


@pytest.mark.parametrize("spec", ["pertuple", "allsol", "btd", "shared pertuple", "shared allsol"])
def test_a_partial_minimal_network_keeps_every_solution(spec):
    lost = 0
    for seed in range(5 * len(SEEDS)):
        solutions = brute_force(problem := problem_for(seed))
        if (engine := engine_for(problem)) is None:
            continue
        satisfiable = None
        with short_of_memory(64 + 76 * (seed % 2)):
            if spec.startswith("shared"):
                satisfiable = SharedMinimiser(engine, spec.split()[1], SearchOptions(), 2).run()
            else:
                satisfiable = build_minimiser(spec, engine, SearchOptions()).run()
        assert satisfiable in (None, bool(solutions))
        lost += satisfiable is None
        if solutions:
            assert_nothing_is_lost(problem, engine, solutions)
    assert lost
