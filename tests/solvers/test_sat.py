"""`sat` behind the solver interface, and the edges of its library: integer ranges, stops and threads."""

import itertools
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from small_problems import problem_of

from portfolio.solvers import (
    Budget,
    Domain,
    Found,
    Literal,
    Objective,
    Paused,
    Problem,
    Refuted,
    UnsupportedError,
    build_stated_solver,
)
from portfolio.solvers.conformance.stated import check_stated
from portfolio.solvers.libraries.sat.formula import Formula
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import Call, Variable

pytest.importorskip("pysat.solvers")

X, Y, Z = map(Variable, range(3))


def solver_for(problem, spec="sat", budget=None):
    return closing(build_stated_solver(spec, problem, budget or Budget(120), 0))


def only(variable, *values):
    return Literal(variable, Domain.of(values))


def pigeons(count):
    """Hard while each keeps out of the last hole."""
    pairs = itertools.combinations(map(Variable, range(count)), 2)
    return problem_of([range(count)] * count, [Intension.of(Call("ne", pair)) for pair in pairs])


@pytest.mark.parametrize("version", ["cadical153", "cadical195", "cadical300"])
def test_each_version_answers_a_series_of_questions(version):
    for seed in range(4):
        check_stated(f"sat(solver={version})", seed)


def test_a_core_names_only_what_matters():
    problem = problem_of([range(9)] * 3, [Intension.of(Call("lt", (X, Y)))])
    assumptions = [only(2, 4), only(0, 5, 7), only(1, *range(9)), only(1, 2, 3)]
    with solver_for(problem) as solver:
        assert set(solver.ask(assumptions).core) == {assumptions[1], assumptions[3]}
        assert solver.ask([only(2, 1), only(0, 77)]).core == (only(0, 77),)
        assert isinstance(solver.ask(assumptions[:3]), Found)


def test_a_paused_search_goes_on_and_another_question_ends_it():
    budget = Budget(120)
    hard = [only(pigeon, *range(15)) for pigeon in range(16)]
    with solver_for(pigeons(16), budget=budget) as solver:
        seen = set()
        while len(seen) < 3:
            with budget.slice(0.02):
                assert solver.ask(hard) == Paused("slice")
            budget.check()
            seen.add(solver.nodes)
        assert sorted(solver.ask().values) == list(range(16))
        assert solver.nodes >= max(seen)


@pytest.mark.parametrize("highest", [5, 40, 10**6])
def test_a_hint_that_is_a_solution_is_followed(highest):
    domains = dict.fromkeys("xyz", Domain.between(0, highest))
    with solver_for(Problem(domains, [Intension.of(Call("lt", (X, Y))), Intension.of(Call("ne", (Y, Z)))])) as solver:
        solver.hint([2, 4, 3])
        assert solver.ask() == Found([2, 4, 3])


def test_a_wide_cost_is_not_lowered_by_ones():
    domains = dict.fromkeys("xy", Domain.between(0, 10**15))
    enough = Intension.of(Call("ge", (Call("add", (X, Y)), 10**9 + 7)))
    problem = Problem(domains, [enough], objective=Objective((X, Y), (3, 5)))
    costs = []
    with solver_for(problem) as solver:
        solver.tighten(10**15)
        while isinstance(answer := solver.ask(), Found) and len(costs) < 500:
            costs.append(problem.costing.cost(answer.values))
            solver.tighten(costs[-1])
            solver.hint(answer.values)
        assert isinstance(answer, Refuted)
        assert costs[-1] == solver.least_cost == 3 * (10**9 + 7)


def test_the_limit_on_clauses_is_an_option():
    with (
        solver_for(pigeons(9), "sat(clauses=100)") as solver,
        pytest.raises(UnsupportedError, match="over 100 clauses"),
    ):
        solver.ask()


def test_no_variable_gets_a_number_that_the_library_cannot_hold():
    with pytest.raises(UnsupportedError, match="variables"):
        Formula(2**62).fresh(2**31)


def test_a_predicate_past_64_bits_is_declined():
    problem = problem_of([range(2, 90)] * 2, [Intension.of(Call("gt", (Call("pow", (X, Y)), 5)))])
    with solver_for(problem) as solver, pytest.raises(UnsupportedError, match="64-bit"):
        solver.ask()


def test_solvers_in_threads():
    def solution(count):
        with solver_for(pigeons(count)) as solver:
            return sorted(solver.ask().values)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solution, (4, 5))) == [[0, 1, 2, 3], [0, 1, 2, 3, 4]]


def test_the_host_never_imports_the_library():
    program = (
        "import sys; from portfolio.solvers import Budget, Problem, build_stated_solver\n"
        "solver = build_stated_solver('sat', Problem({'x': [7]}), Budget(60), 0)\n"
        "print(solver.ask().values, 'pysat' in sys.modules, 'pysolvers' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert run.stdout == "[7] False False\n"
