"""The solver for CPMpy, held to CPMpy's own evaluation of each assignment."""

import os
import random
from itertools import product

import pytest

import portfolio

cp = pytest.importorskip("cpmpy")

from cpmpy.exceptions import IncompleteFunctionError, NotSupportedError  # noqa: E402
from cpmpy.expressions.utils import argval  # noqa: E402
from cpmpy.solvers.solver_interface import ExitStatus  # noqa: E402
from cpmpy.tools import mus  # noqa: E402
from cpmpy.transformations.get_variables import get_variables  # noqa: E402

from portfolio.cpmpy import CPM_portfolio  # noqa: E402

SEEDS = range(int(os.environ.get("CPMPY_SEEDS", 2)))
x, y, z = (cp.intvar(low, 2, name=name) for low, name in ((-1, "x"), (-2, "y"), (0, "z")))
p, q = cp.boolvar(name="p"), cp.boolvar(name="q")
MOVES = [(1, 1, 2), (1, 0, 1), (2, 0, 1), (2, 2, 2), (2, -1, 3)]

FUNCTIONS = {
    "div": lambda a, b, c: a // b,
    "mod": lambda a, b, c: a % b,
    "abs": lambda a, b, c: abs(a - b),
    "mul": lambda a, b, c: a * b,
    "pow": lambda a, b, c: a**3 - b**0,
    "sum": lambda a, b, c: 2 * a - b + 0 * c + 3 * ~p - 1,
    "min": lambda a, b, c: cp.min([a, b]) + cp.min([a, 1, c]),
    "max": lambda a, b, c: cp.max([a, b, c]),
    "element": lambda a, b, c: cp.Element([a, 1], c),
    "constant element": lambda a, b, c: cp.Element([2, -1, 0], a),
    "matrix element": lambda a, b, c: cp.cpm_array([[a, 1], [0, 2]])[b, c],
    "count": lambda a, b, c: cp.Count([a, b, 1], c),
    "among": lambda a, b, c: cp.Among([a, b, c], [0, 2]),
    "nvalue": lambda a, b, c: cp.NValue([a, b, c]),
    "nvalue except": lambda a, b, c: cp.NValueExcept([a, b, c], 1),
}
CONSTRAINTS = {
    **{name: lambda a, b, c, make=make: make(a, b, c) >= z - 1 for name, make in FUNCTIONS.items()},
    "mirrored": lambda a, b, c: x < cp.max([a, b, c]),
    "alldifferent": lambda a, b, c: cp.AllDifferent(a, b, c),
    "alldifferent except": lambda a, b, c: cp.AllDifferentExceptN([a, b, c], [0, 1]),
    "alldifferent except 0": lambda a, b, c: cp.AllDifferentExcept0(a, b, c, 0),
    "allequal": lambda a, b, c: cp.AllEqual(a, b, c),
    "allequal except": lambda a, b, c: cp.AllEqualExceptN([a, b, c], 0),
    "circuit": lambda a, b, c: cp.Circuit(a, b, c),
    "inverse": lambda a, b, c: cp.Inverse([a, b], [c, z]),
    "table": lambda a, b, c: cp.Table([a, b, c], [[0, 1, 2], [1, 1, 0], [-1, 0, 0], [7, 0, 0]]),
    "short table": lambda a, b, c: cp.ShortTable([a, b, c], [[0, "*", 2], ["*", "*", 1]]),
    "negative table": lambda a, b, c: cp.NegativeTable([a, b], [[0, 1], [1, 1]]),
    "regular": lambda a, b, c: cp.Regular([a, b, c], MOVES, 1, [1, 3]),
    "mdd": lambda a, b, c: cp.MDD([a, b], [("r", 0, "m"), ("r", 1, "n"), ("m", 1, "t"), ("n", 0, "t"), ("n", 2, "t")]),
    "indomain": lambda a, b, c: cp.InDomain(a, [-1, 1, 5]),
    "ite": lambda a, b, c: cp.IfThenElse(a > 0, b == c, ~q),
    "xor": lambda a, b, c: cp.Xor([a == b, c > 0, q, True]),
    "clause": lambda a, b, c: (p & ~q).implies(cp.any([q, ~p, a > b])) & (p | ~q | p),
    "cumulative": lambda a, b, c: cp.Cumulative([a, 0], [b, 2], demand=[1, c], capacity=x),
    "cumulative with ends": lambda a, b, c: cp.Cumulative([a, 1], [b, 1], [c, 2], 1, 1),
    "optional cumulative": lambda a, b, c: cp.CumulativeOptional([a, 0], [b, 2], None, [c, 1], 1, [q, True]),
    "no overlap": lambda a, b, c: cp.NoOverlap([a, 0], [b, 2], [c, 2]),
    "optional no overlap": lambda a, b, c: cp.NoOverlapOptional([a, 0, 0], [b, 2, 1], [c, 2, 5], [q, True, False]),
    "precedence": lambda a, b, c: cp.Precedence([a, b, c], [1, 0, 2]),
    "cardinality": lambda a, b, c: cp.GlobalCardinalityCount([a, b], [0, 1], [c, 1]),
    "closed cardinality": lambda a, b, c: cp.GlobalCardinalityCount([a, b], [0, 1], [c, z], closed=True),
    "increasing": lambda a, b, c: cp.Increasing(a, b, c),
    "decreasing": lambda a, b, c: cp.DecreasingStrict(a, b, c),
    "lex": lambda a, b, c: cp.LexLess([a, b], [c, 1]),
    "lex chain": lambda a, b, c: cp.LexChainLessEq([[a, b], [c, z], [x, x]]),
    "reservoir": lambda a, b, c: cp.Reservoir([a, b, c], [2, -1, -1], 0, 2),
}
PLACES = [lambda test: test, lambda test: ~test, p.implies, lambda test: test + p == 1]


def items(seed):
    """The variables themselves, then terms that may be undefined."""
    terms = [x, y, z, y + 1, -x, y // x, x % y, cp.Element([z, 0], y), (x // z == 1) + 0 * z]
    return random.Random(seed).choices(terms, k=3) if seed else (x, y, z)


def brute_force(constraints, variables, objective=None):
    """Each solution with its objective."""
    found = {}
    for row in product(*(range(each.lb, each.ub + 1) for each in variables)):
        for variable, value in zip(variables, row, strict=True):
            variable._value = value
        try:
            if all(map(argval, constraints)):
                found[row] = argval(objective)
        except IncompleteFunctionError:
            continue
    return found


def listed(model, variables, **options):
    rows = []
    count = model.solveAll(solver="portfolio", display=lambda: rows.append(tuple(map(argval, variables))), **options)
    assert count == len(rows)
    return sorted(rows)


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_has_the_solutions_that_cpmpy_accepts(name):
    for seed, place in product(SEEDS, PLACES):
        constraint = place(CONSTRAINTS[name](*items(seed and f"{name}{seed}")))
        variables = get_variables(constraint)
        expected = sorted(brute_force([constraint], variables))
        assert listed(cp.Model(constraint), variables, algorithm="ct") == expected, constraint
        assert cp.Model(constraint).solve(solver="portfolio", assumptions=[]) == bool(expected), constraint


@pytest.mark.parametrize("name", FUNCTIONS)
def test_finds_every_optimum(name):
    for seed, sense in product(SEEDS, (min, max)):
        objective, constraint = FUNCTIONS[name](*items(seed and f"{name}{seed}")) + 2, x + y != z
        variables = get_variables([constraint, objective])
        values = brute_force([constraint], variables, objective)
        model = cp.Model(constraint, **{f"{sense.__name__}imize": objective})
        best = sense(values.values(), default=None)
        assert listed(model, variables) == sorted(row for row in values if values[row] == best), objective
        assert model.status().exitstatus == (ExitStatus.OPTIMAL if values else ExitStatus.UNSATISFIABLE)


def test_globals_stay_whole():
    row = cp.intvar(0, 5, shape=6)
    model = cp.Model(cp.Circuit(row), cp.Cumulative(row, [2] * 6, demand=1, capacity=2), row[row[0]] == 3)
    problem = CPM_portfolio(model).native_model
    assert {"circuit", "cumulative", "element"} <= {getattr(each, "kind", "") for each in problem.constraints}
    assert len(problem.names) == 6
    assert portfolio.count(problem) == model.solveAll(solver="portfolio") == 24


def test_a_decomposition_with_loose_variables_repeats_no_solution():
    class Large(cp.expressions.globalconstraints.GlobalConstraint):
        def decompose(self):
            return [self.args[0] > cp.intvar(0, 2)], []

    assert listed(cp.Model(Large("large", (z,))), [z]) == [(1,), (2,)]


@pytest.mark.parametrize("algorithm", ["auto", "ct"])
def test_answers_and_cores_follow_added_constraints(algorithm):
    draw, switches = random.Random(0), cp.boolvar(shape=3)
    rules = [switches[0].implies(x + y >= 3), switches[1].implies(x // y < 1), switches[2].implies(x < y)]
    solver, variables = cp.SolverLookup.get(f"portfolio:{algorithm}", cp.Model(rules)), [x, y, *switches]
    for rule in (x >= 0, x != y, switches[0] | switches[1], y != 2, ~switches[2], y > 5):
        solver += rule
        rules.append(rule)
        for _ in range(4):
            assumed = draw.choices([*switches, *~switches], k=3)
            if solver.solve(assumptions=assumed):
                assert all(map(argval, [*rules, *assumed]))
            else:
                assert x.value() is None
                assert set(solver.get_core()) <= set(assumed)
                assert not brute_force([*rules, *solver.get_core()], variables)


def test_the_solver_is_kept_until_a_wider_constraint_comes():
    solver = CPM_portfolio(cp.Model(p.implies(x > y)))
    assert solver.solve(assumptions=[p])
    kept = solver._asker
    solver += y == 2
    assert not solver.solve(assumptions=[p])
    assert solver._asker is kept
    solver += x + y == 1
    assert solver.solve(assumptions=[~p])
    assert (x.value(), y.value()) == (-1, 2)


def test_mus():
    row = cp.intvar(0, 3, shape=4)
    conflict = [cp.AllDifferent(row), cp.sum(row) < 6]
    found = mus([row[0] != 1, conflict[0], row[1] + row[2] > 0, conflict[1]], solver="portfolio")
    assert set(map(str, found)) == set(map(str, conflict))


def test_optimises_under_assumptions():
    solver = CPM_portfolio(cp.Model(p.implies(x + y <= 1), q.implies(x + y > 2), maximize=2 * x + y))
    for assumed, best in ([p], 3), ([], 6), ([p, q], None):
        assert solver.solve(assumptions=assumed) == (best is not None)
        assert solver.objective_value() == best
    assert set(solver.get_core()) == {p, q}


def test_hints_give_the_first_solution():
    row = cp.intvar(0, 9, shape=3)
    solver, seen = CPM_portfolio(cp.Model(cp.AllDifferent(row))), []
    solver.solution_hint(row, [7, 7, 4])
    assert solver.solve()
    assert {7, 4} < set(row.value())
    solver.solution_hint(row, [7, 5, 4])
    solver.minimize(cp.sum(row))
    assert solver.solve(display=lambda: seen.append(solver.objective_value()))
    assert (seen[0], seen[-1]) == (16, 3)


def test_limits():
    many = cp.Model(cp.any(cp.boolvar(shape=40)))
    assert many.solveAll(solver="portfolio", solution_limit=5) == 5
    assert many.status().exitstatus == ExitStatus.FEASIBLE
    solver = CPM_portfolio(cp.Model(cp.AllDifferent(x, y, z)))
    for options in {}, {"assumptions": [p]}:
        assert not solver.solve(time_limit=1e-9, **options)
        assert solver.status().exitstatus == ExitStatus.UNKNOWN
        assert solver.solve(**options)


def test_wide_domains_have_cores():
    a, b = cp.intvar(0, 10**12, shape=2)
    solver = CPM_portfolio(cp.Model(p.implies(a > b + 10**11), q.implies(b > a)))
    assert not solver.solve(assumptions=[p, q, cp.boolvar()])
    assert set(solver.get_core()) == {p, q}


def test_refusals():
    solver = CPM_portfolio()
    with pytest.raises(NotSupportedError, match="FloatSum"):
        solver.minimize(cp.FloatSum([0.5], [x]))
    with pytest.raises(NotSupportedError, match="DirectConstraint"):
        solver.add(cp.DirectConstraint("AddAllDifferent", [x, y]))
    with pytest.raises(TypeError, match="Boolean variable"):
        solver.solve(assumptions=[x > 1])
    with pytest.raises(TypeError, match="time_limit"):
        solver.solve(timeout=1)
    with pytest.raises(portfolio.UsageError, match="cdlc"):
        cp.SolverLookup.get("portfolio:cdlc")
    assert cp.SolverLookup.lookup() is not CPM_portfolio
