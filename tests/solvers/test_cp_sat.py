"""The translation to CP-SAT against brute force, and the edges of the library: integer ranges, stops and threads."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import random_globals
from small_problems import brute_force, problem_of, table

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
from portfolio.solvers.libraries import connection
from portfolio.solvers.problem import globals as stated
from portfolio.solvers.problem.constraint import STAR, Intension
from portfolio.solvers.problem.expression import Call, Variable
from portfolio.solvers.problem.objective import CostTable

library = pytest.importorskip("ortools.sat.python.cp_model_helper")

from portfolio.solvers.libraries.cp_sat import arithmetic, comparison, counting, model, tables, translation  # noqa: E402

X, Y, Z = map(Variable, range(3))


def translated_solutions(problem):
    """Every solution of the model, without its helpers."""
    try:
        proto = translation.Translation(problem).model.proto
    except model.Infeasible:
        return []
    found = set()

    class Listener(library.SolutionCallback):
        def OnSolutionCallback(self):
            found.add(tuple(self.SolutionIntegerValue(n + 1) for n in range(len(problem.domains))))

    settings, wrapper, listener = library.SatParameters(), library.SolveWrapper(), Listener()
    settings.merge_text_format("num_workers: 1 enumerate_all_solutions: true catch_sigint_signal: false")
    settings.merge_text_format("linearization_level: 0 symmetry_level: 0 cp_model_probing_level: 0")
    wrapper.set_parameters(settings)
    wrapper.add_solution_callback(listener)
    response = wrapper.solve(proto)
    assert response.status.name in ("OPTIMAL", "INFEASIBLE"), response.solution_info
    return sorted(found)


def as_if_wide(patch):
    """The forms that only large instances get."""
    patch(arithmetic, "LONGEST_FUNCTION", 0)
    patch(tables, "MOST_LISTED_TUPLES", 0)
    patch(comparison, "MOST_PAIRED_LISTS", 0)
    patch(counting, "LITERALS_FOR_EACH_PAIR", 0)
    patch(counting, "FEW_VALUES", 0)


def starred_table(seed):
    draw = random_globals.Draw(seed)
    scope = [draw.variable().number for _ in range(draw.randint(1, 4))]
    stars = draw.choice([0, 0.3])
    rows = [[STAR if draw.random() < stars else draw.constant() for _ in scope] for _ in range(draw.randint(0, 12))]
    return problem_of(draw.domains, [table(scope, rows, draw.flag())])


def instance(name, seed):
    """A variable that is not constrained is fixed, since it would only multiply the solutions."""
    problem = starred_table(seed) if name == "table" else random_globals.random_instance(name, seed)
    used = problem.constraints[0].scope
    domains = [domain if n in used else [domain.lowest] for n, domain in enumerate(problem.domains)]
    return problem_of(domains, problem.constraints)


@pytest.mark.parametrize("name", [*random_globals.MAKERS, "table"])
def test_the_model_has_the_solutions_of_brute_force(name, monkeypatch):
    for seed in range(1, 21):
        if seed == 14:
            as_if_wide(monkeypatch.setattr)
        problem = instance(name, seed)
        assert translated_solutions(problem) == brute_force(problem), f"seed {seed}"


@pytest.mark.parametrize("operator", ["div", "mod", "pow"])
def test_signs_and_zeros_in_partial_operators(operator, monkeypatch):
    as_if_wide(monkeypatch.setattr)
    equal = Call("eq", (Call(operator, (X, Y)), Z))
    for predicate in equal, Call("or", (Call("eq", (Y, 0)), equal)), Call("if", (Y, equal, Call("eq", (Z, 1)))):
        problem = problem_of([range(-3, 4), range(-3, 4), range(-9, 10)], [Intension.of(predicate)])
        assert translated_solutions(problem) == brute_force(problem)


def test_every_class_of_constraint_has_a_form():
    classes = [each for each in vars(stated).values() if isinstance(each, type) and issubclass(each, stated.Global)]
    assert set(classes) - set(translation._POSTERS) == {stated.Global}


@pytest.mark.parametrize("kind", ["sum", "product", "minimum", "maximum", "nValues", "lex"])
def test_every_kind_of_objective(kind):
    for seed in range(1, 4):
        draw = random_globals.Draw(seed)
        costs = (CostTable((0, 1), {(0, 1): 5, (1, 1): -2}, 1),) if kind == "sum" else ()
        objective = Objective(draw.terms(3), draw.parameters(3), kind, draw.flag(), costs)
        domains = {f"v{n}": values for n, values in enumerate(draw.domains)}
        check_stated("cp-sat", seed, Problem(domains, [Intension.of(draw.comparison())], objective=objective))


def optimum(problem, spec="cp-sat"):
    best = None
    with closing(build_stated_solver(spec, problem, Budget(60))) as solver:
        while isinstance(answer := solver.ask(), Found):
            assert problem.violations(answer.values) == []
            solver.tighten(best := problem.costing.cost(answer.values))
        assert isinstance(answer, Refuted)
        assert solver.least_cost == best
    return best


def test_costs_near_the_limit_are_exact():
    base = 2**49
    domains = {name: Domain.between(base, base + 9) for name in "xyz"}
    constraints = [stated.AllDifferent((X, Y, Z)), Intension.of(Call("gt", (Call("add", (X, Y)), 2 * base + 6)))]
    assert optimum(Problem(domains, constraints, objective=Objective((X, Y, Z), (1, 2, 3)))) == 6 * base + 8


@pytest.mark.parametrize("large", [2**33, 2**45])
def test_numbers_whose_products_overflow_in_presolve(large):
    domains = [(-large, 1 - large, large + 1), (-2, -1, large - 2), (2, large - 2), (large - 2, large, large + 1)]
    constraint = stated.ExtremumIndex((Y, Z, X), stated.Condition("ne", Variable(3)), rank="last", start=-1)
    check_stated("cp-sat", 0, problem_of(domains, [constraint]))


@pytest.mark.parametrize(
    ("highest", "count", "constraints", "cause"),
    [
        (2**63 - 1, 1, [], "v0 has numbers beyond"),
        (2**50, 3, [stated.Sum((X, Y, Z), (9, 9, 9), stated.Condition("eq", 9))], "constraint #1 has numbers beyond"),
        (2**40, 3, [Intension.of(Call("eq", (Call("mul", (X, Y)), Z)))], "constraint #1 has numbers beyond"),
        (100, 3, [Intension.of(Call("eq", (Call("pow", (X, Y)), Z)))], "constraint #1 has numbers beyond"),
        (2**52, 2100, [], "sum of all variable domains"),
    ],
)
def test_numbers_near_64_bits_are_declined(highest, count, constraints, cause):
    problem = Problem({f"v{n}": Domain.between(0, highest) for n in range(count)}, constraints)
    with pytest.raises(UnsupportedError, match=f"cp-sat declines the problem: .*{cause}"):
        build_stated_solver("cp-sat", problem, Budget(60)).ask()


def test_a_core_names_only_what_matters():
    problem = problem_of([range(5)] * 4, [Intension.of(Call("lt", (X, Y)))])
    assumed = [Literal(n, Domain.of(values)) for n, values in enumerate([[3, 4], [1, 2], [0], [4]])]
    with closing(build_stated_solver("cp-sat", problem, Budget(60))) as solver:
        assert set(solver.ask(assumed).core) == set(assumed[:2])


def market_split():
    """Far too hard to finish, unless the last variable excuses it."""
    draw, items = random.Random(0), tuple(map(Variable, range(61)))
    rows = [[draw.randrange(100) for _ in items[1:]] for _ in range(7)]
    sums = [stated.Sum(items, (*row, sum(row) // 2), stated.Condition("eq", sum(row) // 2)) for row in rows]
    return problem_of([(0, 1)] * 61, sums)


def test_another_question_interrupts_the_search():
    budget = Budget(60)
    with closing(build_stated_solver("cp-sat", market_split(), budget)) as solver:
        for _ in range(2):
            searches = solver.statistics().get("searches", 0)
            while solver.statistics().get("searches", 0) == searches:
                with budget.slice(0.05):
                    assert solver.ask([Literal(60, Domain.of([0]))]) == Paused("slice")
            assert solver.ask([Literal(60, Domain.of([1]))]) == Found([0] * 60 + [1])


def test_a_search_that_is_behind_starts_again_from_the_other_solution():
    split = market_split()
    excuse = Call("mul", (2, Variable(60)))
    # The last variable is 1 in the only solution that it can find, unless it is told the planted one.
    draw = random.Random(1)
    planted = [draw.randrange(2) for _ in range(60)]
    sums = []
    for row in (each.coefficients[:60] for each in split.constraints):
        total = sum(weight for weight, taken in zip(row, planted, strict=True) if taken)
        sums.append(stated.Sum(split.constraints[0].items, (*row, total), stated.Condition("eq", total)))
    domains = dict.fromkeys([*split.names, "free"], (0, 1))
    problem = Problem(domains, sums, objective=Objective((excuse, Variable(61)), (1, 1)))
    with closing(build_stated_solver("cp-sat", problem, Budget(60))) as solver:
        assert solver.ask().values[60] == 1
        solver.tighten(1)
        solver.hint([*planted, 0, 1])
        assert solver.ask() == Found([*planted, 0, 0])
        assert solver.statistics()["searches"] == 2


def test_solvers_in_threads_and_with_threads():
    weights, worths = (12, 7, 11, 8, 9, 5), (24, 13, 23, 15, 16, 9)
    items = tuple(map(Variable, range(6)))
    fits = stated.Sum(items, weights, stated.Condition("le", 27))
    problem = Problem({f"v{n}": (0, 1) for n in range(6)}, [fits], objective=Objective(items, worths, maximise=True))
    best = min(map(problem.costing.cost, brute_force(problem)))
    with ThreadPoolExecutor(3) as pool:
        specs = ["cp-sat", "cp-sat(workers=4)", "cp-sat(mixed=false, presolve=full, relaxation=2)"]
        assert set(pool.map(lambda spec: optimum(problem, spec), specs)) == {best}


def test_the_host_never_imports_the_library():
    program = (
        "import sys; from portfolio.solvers import *;"
        "print(build_stated_solver('cp-sat', Problem({'x': [4]}), Budget(60)).ask().values, 'ortools' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[4] False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_child_loads_numpy_only_for_tables(monkeypatch):
    monkeypatch.setattr(connection, "_idle", {})
    for constraint, loaded in (stated.AllDifferent((X, Y)), False), (table([0, 1], [[0, 1]]), True):
        problem = Problem({"x": (0, 1), "y": (0, 1)}, [constraint], objective=Objective((X,), (1,)))
        with closing(build_stated_solver("cp-sat", problem, Budget(60))) as solver:
            solver.ask()
            maps = Path(f"/proc/{solver._connection.child._leader}/maps").read_text()
        assert ("_multiarray_umath" in maps) == loaded
