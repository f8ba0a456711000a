"""The orders that blame variables."""

import itertools

import pytest
from small_problems import engine_for, problem_of

from portfolio.solvers.catalogue.registry import build_solver
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import Call, Variable
from portfolio.solvers.search.blame import MEASURES
from portfolio.solvers.search.options import SearchOptions


def nodes_to_refute(order):
    """Fourteen Booleans that look urgent and are not, and five pigeons in four holes."""
    loose = [Call("or", tuple(map(Variable, range(14))))] * 8
    pigeons = [Call("ne", pair) for pair in itertools.combinations(map(Variable, range(14, 19)), 2)]
    problem = problem_of([range(2)] * 14 + [range(4)] * 5, list(map(Intension.of, loose + pigeons)))
    solver = build_solver("ct", engine_for(problem), SearchOptions(order=order))
    assert solver.solve() is None
    return solver.nodes


@pytest.mark.parametrize("order", MEASURES)
def test_turns_to_the_variables_that_fail(order):
    assert 100 * nodes_to_refute(order) < nodes_to_refute("dom/deg")
