"""Tabulation, and the forms that tables take when they are too large for it."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from replay import replay
from small_problems import all_solutions, brute_force, engine_for, problem_of, random_problem, table

from portfolio.solvers import Budget, Domain, Problem, SearchOptions, build_propagator, build_solver
from portfolio.solvers.lowering import normalise_tables, relation
from portfolio.solvers.lowering.network import Forbidden, Starred
from portfolio.solvers.lowering.tabulate import satisfying, tabulate
from portfolio.solvers.problem.bounds import bounds_of
from portfolio.solvers.problem.constraint import STAR
from portfolio.solvers.problem.expression import OPERATORS, Call, Variable
from portfolio.solvers.problem.terms import evaluate

DOMAINS = [Domain.of([-3, -1, 0, 2]), Domain.of([1]), Domain.between(-2, 3)]


def calls(operands):
    def call(name):
        counts = {"min_size": OPERATORS[name].fewest, "max_size": int(min(OPERATORS[name].most, 3))}
        return st.lists(operands, **counts).map(lambda chosen: Call(name, tuple(chosen)))

    return st.sampled_from(sorted(OPERATORS)).flatmap(call)


expressions = st.recursive(st.integers(-3, 3) | st.sampled_from(list(map(Variable, range(3)))), calls, max_leaves=7)


@given(expressions)
@settings(max_examples=400, derandomize=True, deadline=None, database=None)
def test_bulk_evaluation_and_bounds_agree_with_plain_python(expression):
    try:
        low, high = bounds_of(expression, [(domain.lowest, domain.highest) for domain in DOMAINS])
    except OverflowError:
        return
    expected = []
    for values in itertools.product(*DOMAINS):
        try:
            value = evaluate(expression, values)
            assert low <= value <= high
        except ZeroDivisionError:
            value = 0
        expected.append(bool(value))
    assert tabulate(expression, DOMAINS).tolist() == expected


def test_a_unary_predicate_on_a_wide_domain():
    x = Variable(0)
    predicate = Call("or", (Call("lt", (x, -999_999_990)), Call("eq", (Call("div", (x, 7)), 11))))
    wide = Domain.between(-(10**9), 10**9)
    assert satisfying(predicate, wide, Budget()) == Domain([(-(10**9), -999_999_991), (77, 83)])


def test_a_table_over_wide_domains_costs_by_the_values_that_it_uses():
    rows = [(5, 10**7), (9, 3), (10**7, 3)]
    problem = Problem(dict.fromkeys("xy", Domain.between(0, 10**7)), [table((0, 1), rows)])
    assert [domain.size for domain in engine_for(problem).network.domains] == [3, 2]
    assert all_solutions(problem) == rows


def test_equal_tables_are_stored_once():
    rows = [(0, 1), (1, 0), (1, 2)]
    network = engine_for(problem_of([range(3)] * 3, [table((0, 1), rows), table((1, 2), rows)])).network
    assert network.relation(0) is network.relation(1)


def test_tables_left_as_they_are_keep_their_solutions_and_reach_gac(monkeypatch):
    problems = [random_problem(seed) for seed in range(150)]
    tabulated = [engine_for(problem) for problem in problems]
    monkeypatch.setattr(normalise_tables, "_expanded", lambda rows, _: None)
    kinds = set()
    for seed, (problem, reference) in enumerate(zip(problems, tabulated, strict=True)):
        assert all_solutions(problem) == brute_force(problem)
        engine = engine_for(problem)
        conflicts = [each for each in problem.constraints if not getattr(each, "supports", True)]
        # Starred conflicts are split by pattern, which may prune less than GAC on the whole.
        if engine and reference and not any(STAR in each.rows for each in conflicts):
            kinds |= set(map(type, engine.network.constraints))
            found, expected = (list(replay(build_propagator("ct", each), seed)) for each in (engine, reference))
            assert found == expected
    assert kinds >= {Forbidden, Starred}


@pytest.mark.parametrize("masks", [True, False])
def test_pairwise_consistency_on_overlaps_too_wide_to_index(monkeypatch, masks):
    monkeypatch.setattr(relation.Relation, "masks_fit", masks)
    draw = random.Random(3)
    for _ in range(10):
        pool = np.array([[draw.randrange(90) for _ in range(3)] for _ in range(150)])
        scopes = [(0, 1, 2, 3), (0, 1, 2, 4), (2, 1, 0, 5), (3, 4, 5)]
        tables = [
            table(scope, [[*pool[draw.randrange(150)][list(scope[:3])], draw.randrange(4)] for _ in range(140)])
            for scope in scopes[:3]
        ]
        last = table(scopes[3], draw.sample(list(itertools.product(range(4), repeat=3)), 20))
        problem = problem_of([range(90)] * 3 + [range(4)] * 3, [*tables, last])
        solvers = [build_solver(spec, engine_for(problem), SearchOptions(order="lex")) for spec in ("pw-ct", "pw-ac2")]
        assert len({(solver.count(), solver.nodes) for solver in solvers}) == 1
