"""The clauses of `sat` have just the problem's solutions, whichever encodings are chosen."""

import itertools
import os
import random
import sys

import numpy as np
import pytest
from random_globals import MAKERS, Draw, random_instance
from small_problems import problem_of

from portfolio.solvers.errors import UnsupportedError
from portfolio.solvers.libraries.sat.encoding import RULES, Encoding
from portfolio.solvers.libraries.sat.formula import TRUE
from portfolio.solvers.problem import globals as stated
from portfolio.solvers.problem.constraint import STAR, Intension, Membership, Table
from portfolio.solvers.problem.domain import Domain
from portfolio.solvers.problem.expression import Call, Variable
from portfolio.solvers.problem.objective import KINDS, Objective
from portfolio.solvers.problem.problem import Problem

pysat = pytest.importorskip("pysat.solvers")

SEEDS = range(1, int(os.environ.get("SAT_SEEDS", "7")))
LIMIT = 10**6
NO_TABLES = dict(MOST_MAPPED=0, MOST_PAIRS=0, FEW_PAIRS=0, MOST_TABULATED_PAIRS=0)
THRESHOLDS = {
    "usual": {},
    "order": dict(
        NO_TABLES, MOST_PAIRWISE=4, MOST_WITHOUT_ORDER=3, MOST_EQUAL_BY_VALUE=0, MOST_TIMES_PER_TASK=0, FEWEST_STAMPED=1
    ),
    "adders": dict(ADDER_SIZE=0, MOST_TIED_BY_VALUE=3, FEW_CONFLICTS=1, FEW=0),
    "wide": dict(NO_TABLES, ADDER_SIZE=0, NARROW=2, MOST_EQUAL_BY_VALUE=0, PAIR_SIZE=0, WIDE=2, FEWEST_STAMPED=1),
}


@pytest.fixture(params=THRESHOLDS)
def thresholds(request, monkeypatch):
    """Makes small problems take the paths of large ones."""
    modules = [module for name, module in sys.modules.items() if name.startswith("portfolio.solvers.libraries.sat.")]
    for name, value in THRESHOLDS[request.param].items():
        owners = [module for module in modules if hasattr(module, name)]
        assert owners, name
        for module in owners:
            monkeypatch.setattr(module, name, value)


def models(encoding):
    """Each assignment of the problem's variables that some model has."""
    found = []
    with pysat.Solver(name="glucose4", bootstrap_with=[[TRUE]]) as solver:
        for integer in encoding.variables:
            integer.equals(integer.lowest)
        encoding.formula.drain(solver.add_clause)
        while solver.solve():
            found.append(tuple(encoding.values(solver.get_model())))
            encoding.formula.add(*[-each.equals(v) for each, v in zip(encoding.variables, found[-1], strict=True)])
            encoding.formula.drain(solver.add_clause)
    return sorted(found)


def solutions(problem):
    return [row for row in itertools.product(*problem.domains) if not problem.violations(row)]


def test_every_global_has_a_rule():
    classes = [getattr(stated, name) for name in stated.__all__]
    assert {each for each in classes if isinstance(each, type) and hasattr(each, "kind")} <= set(RULES)


@pytest.mark.parametrize("name", MAKERS)
def test_a_constraint_keeps_its_solutions(name, thresholds):
    for seed in SEEDS:
        problem = random_instance(name, seed)
        assert models(Encoding(problem, LIMIT)) == solutions(problem), seed


def random_table(draw):
    scope = [draw.variable().number for _ in range(draw.randint(1, 5))]
    cells = [*range(-2, 5), *[STAR] * draw.choice([0, 0, 2])]
    rows = [[draw.choice(cells) for _ in scope] for _ in range(draw.choice([0, 3, 3 ** len(scope), 5 ** len(scope)]))]
    return Table(scope, np.array(rows, dtype=np.int64).reshape(-1, len(scope)), draw.random() < 0.7)


def test_tables_keep_their_solutions(thresholds):
    for seed in range(4 * SEEDS.start, 4 * SEEDS.stop):
        draw = Draw(seed)
        members = Membership(0, Domain.of(draw.constants(4)), False)
        problem = problem_of(draw.domains, [random_table(draw), members])
        assert models(Encoding(problem, LIMIT)) == solutions(problem), seed


def test_constraints_share_variables_that_have_several_encodings(thresholds):
    for seed in range(3 * SEEDS.start, 3 * SEEDS.stop):
        draw = Draw(seed)
        planted = [draw.choice(domain) for domain in draw.domains]
        drawn = [MAKERS[draw.choice(list(MAKERS))](draw, 3) for _ in range(12)] + [random_table(draw)]
        problem = problem_of(draw.domains, [each for each in drawn if each.holds(planted)][:3])
        assert models(Encoding(problem, LIMIT)) == solutions(problem), seed


def test_a_group_is_stamped_on_each_of_its_scopes(thresholds):
    for seed in SEEDS:
        draw = Draw(seed)
        first = MAKERS[draw.choice(["relation", "linear", "predicate"])](draw, 2)
        scopes = [draw.choices(range(5), k=len(first.arguments)) for _ in range(2)]
        scopes += [[(number + shift) % 5 for number in scopes[0]] for shift in (1, 2)]
        group = [Intension(first.template, [Variable(number) for number in scope]) for scope in scopes]
        problem = problem_of([[-1, 0, 2]] * 5, group)
        assert models(Encoding(problem, LIMIT)) == solutions(problem), seed


@pytest.mark.parametrize("condition", [("gt", 1), ("ge", 2), ("eq", 2)])
@pytest.mark.parametrize("count", [0, 1, 3])
def test_few_items_with_many_values_are_compared_in_pairs(condition, count):
    n_values = stated.NValues(tuple(map(Variable, range(count))), stated.Condition(*condition))
    problem = problem_of([range(20), range(2, 5), [3, 4]], [n_values])
    assert models(Encoding(problem, LIMIT)) == solutions(problem)


def test_a_remainder_does_not_cut_a_wide_domain_into_pieces():
    multiple = Intension.of(Call("eq", (Call("mod", (Variable(0), 3)), 0)))
    assert Encoding(Problem({"x": Domain.between(0, 999_999)}, [multiple]), LIMIT).formula.size < 5000


@pytest.mark.parametrize("loops", [False, True])
def test_a_circuit_has_no_second_cycle(loops):
    domains = [[other for other in range(6) if loops or other != node] for node in range(6)]
    problem = problem_of(domains, [stated.Circuit(tuple(map(Variable, range(6))))])
    assert models(Encoding(problem, LIMIT)) == [
        p for p in itertools.permutations(range(6)) if not problem.violations(p)
    ]


def test_long_weighted_sums_keep_their_solutions(thresholds):
    for seed in SEEDS:
        draw = random.Random(seed)
        weights = tuple([draw.choice([-1, 1, 1]) * draw.randint(1, [1, 5, 90][seed % 3]) for _ in range(8)])
        middle = sum(draw.sample(weights, 4))
        condition = stated.Condition(draw.choice(["le", "gt", "eq", "ne"]), middle)
        condition = stated.Condition("in", Domain.between(middle, middle + 3)) if seed % 4 == 0 else condition
        problem = problem_of([[0, 1]] * 8, [stated.Sum(tuple(map(Variable, range(8))), weights, condition)])
        assert models(Encoding(problem, LIMIT)) == solutions(problem), seed


@pytest.mark.parametrize("kind", [*KINDS, "lex"])
def test_each_bound_leaves_just_the_cheaper_solutions(kind, thresholds):
    for seed in SEEDS[::3]:
        draw = Draw(seed)
        objective = Objective(draw.terms(3), draw.parameters(3), kind, draw.flag())
        problem = Problem({f"x{n}": values for n, values in enumerate(draw.domains)}, objective=objective)
        costs = {row: problem.costing.cost(row) for row in solutions(problem)}
        encoding = Encoding(problem, LIMIT)
        bounds = sorted(draw.choices([*costs.values(), problem.costing.lowest], k=1 + seed % 2), reverse=True)
        for bound in bounds:
            encoding.bound(bound)
        assert models(encoding) == [row for row, cost in costs.items() if cost < bounds[-1]], seed


def test_arithmetic_is_exact_on_sixty_bits():
    x, y, z = map(Variable, range(3))
    big = 2**59 + 12345
    predicates = [
        Call("eq", (Call("add", (x, Call("mul", (3, y)))), big)),
        Call("in", (y, -(2**57), 7)),
        Call("eq", (z, Call("div", (x, -1000)))),
    ]
    domains = {name: Domain.between(-(2**60), 2**60) for name in "xyz"}
    problem = Problem(domains, [Intension.of(each) for each in predicates])
    wanted = [(big - 3 * y, y, -((big - 3 * y) // 1000)) for y in (7, -(2**57))]
    assert models(Encoding(problem, LIMIT)) == wanted


def test_a_wide_domain_keeps_its_gaps():
    domain = Domain([(-(10**12), -5), (3, 3), (10, 10**12)])
    near = Intension.of(Call("le", (Call("dist", (Variable(0), Variable(1))), 10)))
    assert models(Encoding(Problem({"x": domain, "y": Domain.of([0])}, [near]), LIMIT)) == [
        (value, 0) for value in (*range(-10, -4), 3, 10)
    ]


@pytest.mark.parametrize(
    "constraint",
    [
        stated.AllDifferent(tuple(map(Variable, range(3000)))),
        stated.Circuit(tuple(map(Variable, range(3000)))),
        stated.NoOverlap(tuple([(Variable(n),) for n in range(3000)]), ((5,),) * 3000),
        stated.Cumulative(tuple(map(Variable, range(3000))), (5,) * 3000, (1,) * 3000, stated.Condition("le", 9)),
    ],
    ids=lambda constraint: constraint.kind,
)
def test_too_large_an_encoding_is_declined_before_it_is_made(constraint):
    problem = Problem({f"x{n}": Domain.between(0, 2999) for n in range(3000)}, [constraint])
    encoding = Encoding.__new__(Encoding)
    with pytest.raises(UnsupportedError, match=r"over 1000000 clauses; sat\(clauses=N\)"):
        encoding.__init__(problem, LIMIT)
    assert encoding.formula.size < LIMIT // 100
