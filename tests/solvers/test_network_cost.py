"""Lowering stays within bounds, and its cost can be told beforehand."""

import itertools
import random

import pytest
from small_problems import random_problem

from portfolio.solvers import Domain, Engine, Problem, Tabulated, build_solver, network_cost, normalise
from portfolio.solvers.lowering.estimate import BEYOND_REACH
from portfolio.solvers.problem.bounds import bounds_of
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import OPERATORS, Call, Variable
from portfolio.solvers.problem.globals import AllDifferent, Condition, NoOverlap, Sum
from portfolio.solvers.problem.terms import evaluate
from portfolio.solvers.search.options import SearchOptions

X, Y, Z = map(Variable, range(3))


def problem_of(sizes, constraints):
    return Problem({f"x{n}": Domain.between(0, size - 1) for n, size in enumerate(sizes)}, constraints)


def test_small_problems_are_cheap():
    for problem in Problem({}), problem_of([0, 3], [Intension.of(Call("lt", (X, Y)))]), *map(random_problem, range(30)):
        size, seconds = network_cost(problem)
        assert size < 2**24
        assert seconds < 0.1


def test_wide_domains_cost_at_least_their_bits():
    assert 1000 * 10**8 / 8 <= network_cost(problem_of([10**8] * 1000, [])).bytes <= 1000 * 10**8
    assert network_cost(problem_of([2**40], [])).bytes == BEYOND_REACH


def test_a_wide_helper_counts_unless_it_stays_inside_its_predicate():
    product = Call("mul", (X, Y))
    assert network_cost(problem_of([30_000] * 3, [AllDifferent((product, Z, X))])).bytes > 30_000**2 / 8
    assert network_cost(problem_of([10**6] * 3, [AllDifferent((product, Z, X))])).bytes == BEYOND_REACH
    assert network_cost(problem_of([10**6] * 3, [Sum((product, Z), (1, 1), Condition("le", 5))])).bytes < 2**24


def test_a_decomposition_costs_by_its_pairs():
    def seconds(count):
        tasks = NoOverlap(tuple((Variable(n),) for n in range(count)), ((3,),) * count)
        return network_cost(problem_of([10**4] * count, [tasks])).seconds

    assert 80 < seconds(3000) / seconds(300) < 120


def test_loose_predicates_on_wide_domains_do_not_become_huge_masks():
    template = Call("imp", (Call("ne", (X, Variable(3))), Call("eq", (Y, Z))))
    constraints = [Intension(template, [Variable(n + 2), X, Y, n]) for n in range(6)]
    network = normalise(problem := problem_of([570, 570, *[6] * 6], constraints))
    assert not any(isinstance(each, Tabulated) for each in network.constraints)
    assert not problem.violations(network.integers(build_solver("ct", Engine(network), SearchOptions()).solve()))
    assert isinstance(normalise(problem_of([570, 570, 6], constraints[:1])).constraints[0], Tabulated)


def test_sums_share_a_plan_only_where_they_agree():
    conditions = [Condition("le", 4), Condition("ge", 2), Condition("ne", 3), Condition("in", Domain.between(1, 3))]
    sums = [Sum((Variable(n), Variable(n + 1)), (1, 1 + n % 2), conditions[n // 2]) for n in range(8)]
    problem = problem_of([3, 3, 3, 3, 2, 3, 3, 3, 3], sums)
    expected = sum(not problem.violations(values) for values in itertools.product(*problem.domains))
    assert build_solver("ct", Engine(normalise(problem)), SearchOptions()).count() == expected > 0


@pytest.mark.parametrize("name", OPERATORS)
def test_bounds_hold_every_value(name):
    draw, operator = random.Random(name), OPERATORS[name]
    for _ in range(60):
        count = draw.randint(operator.fewest, min(operator.most, 3))
        ranges = [tuple(sorted(draw.choices(range(-3, 4), k=2))) for _ in range(count)]
        low, high = bounds_of(expression := Call(name, (X, Y, Z)[:count]), ranges)
        for values in itertools.product(*[range(first, last + 1) for first, last in ranges]):
            if not ((name in ("div", "mod") and values[1] == 0) or (name == "pow" and values[0] == 0 > values[1])):
                assert low <= evaluate(expression, values) <= high
