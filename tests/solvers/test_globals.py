"""Every global constraint and every kind of predicate against brute force, by its own evaluator."""

import functools
import inspect
import itertools
import os
from importlib import import_module

import pytest
from random_globals import MAKERS, Draw, random_instance
from replay import replay
from small_problems import all_solutions, brute_force, count, engine_for, problem_of

from portfolio.solvers.catalogue.registry import algorithms, build_propagator, build_solver
from portfolio.solvers.core.engine import Engine
from portfolio.solvers.errors import UnsupportedError
from portfolio.solvers.globals import builder, lower_language, plans, tightening
from portfolio.solvers.globals.lowering import RULES
from portfolio.solvers.lowering.network import Network, Tabulated
from portfolio.solvers.problem import globals as stated
from portfolio.solvers.search.options import SearchOptions

SEEDS = range(int(os.environ.get("GLOBALS_SEEDS", "24")))


def treat_as_large(patch):
    """Small instances then take the paths that large ones do."""
    normalise = import_module("portfolio.solvers.lowering.normalise")
    patch.setattr(normalise, "CELL_LIMIT_BY_ARITY", {})
    patch.setattr(normalise, "CELL_LIMIT", 0)
    patch.setattr(plans, "ALWAYS_TABULATED", 0)
    patch.setattr(plans, "ALL_TABULATED", 0)
    patch.setattr(tightening, "WIDE", 0)
    patch.setattr(builder, "FUNCTION_ROWS", 0)
    patch.setattr(lower_language, "SPARE_STATES", -100)
    patch.setattr(lower_language, "LISTED_VALUES", 0)


def indexed_solutions(network):
    found = build_solver("ct", Engine(network), SearchOptions()).solutions()
    return sorted(tuple(each.tolist()) for each in found)


def check(problem, seed):
    expected = brute_force(problem)
    assert all_solutions(problem, branching="d-way" if seed % 3 else "binary") == expected
    assert count(problem) == len(expected)
    engine = engine_for(problem)
    if engine is None:
        return 0
    network = engine.network
    solutions = indexed_solutions(network)
    for before, after in replay(build_propagator("ct", engine), seed):
        alive = [each for each in solutions if all(map(set.__contains__, before, each))]
        assert all(after is not None and all(map(set.__contains__, after, each)) for each in alive)
        assert alive or after is None or max(map(len, after)) > 1
    tables = [Tabulated(each.scope, each.relation) if each.relation else each for each in network.constraints]
    assert indexed_solutions(Network(network.domains, tables)) == solutions
    return len(expected)


@functools.cache
def mixed_instance(seed):
    """Several globals on the same variables, with some solutions, and how many."""
    draw = Draw(seed + 1)
    kept = []
    while len(kept) < 4:
        constraint = MAKERS[draw.choice(list(MAKERS))](draw, 3)
        if len(set(constraint.scope)) > 2 and len(brute_force(problem_of(draw.domains, [*kept, constraint]))) > 3:
            kept.append(constraint)
    problem = problem_of(draw.domains, kept)
    return problem, len(brute_force(problem))


def test_every_global_has_a_rule_and_instances():
    classes = {each for _, each in inspect.getmembers(stated, inspect.isclass) if issubclass(each, stated.Global)}
    assert classes - {stated.Global} == set(RULES)
    assert {each.__name__ for each in RULES} <= set(MAKERS)


@pytest.mark.parametrize(("name", "large"), list(itertools.product(MAKERS, [False, True])))
def test_agrees_with_brute_force(name, large, monkeypatch):
    if large:
        treat_as_large(monkeypatch)
    counts = []
    for seed in SEEDS:
        try:
            counts.append(check(random_instance(name, seed + large * 10**6), seed))
        except UnsupportedError as error:
            assert "overflow" in str(error) or "possible values" in str(error)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert len(counts) > 0.8 * len(SEEDS)
    assert any(counts)


@pytest.mark.parametrize("algorithm", algorithms(), ids=lambda algorithm: algorithm.name)
def test_every_algorithm_counts_a_mix_of_globals(algorithm):
    for seed in range(3):
        problem, expected = mixed_instance(seed)
        assert count(problem, algorithm.checks[0][0]) == expected, f"seed {seed}"
