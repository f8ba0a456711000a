"""The component counter, against brute force and against plain search."""

import gc
import itertools
import math
import os
import random
import weakref

import numpy as np
import pytest
from counted_problems import FAMILIES, clause, definition, keep_rules_whole, random_clauses, signed
from small_problems import brute_force, count, problem_of, table

from portfolio.solvers import Budget, CountingTurns, Domain, Problem, Refuted, SearchOptions, compile_circuit, normalise
from portfolio.solvers.circuits import turns
from portfolio.solvers.circuits.closed_forms import take_closed_forms
from portfolio.solvers.circuits.counter import Counter, CounterOptions
from portfolio.solvers.circuits.covers import cover
from portfolio.solvers.circuits.formula import Formula
from portfolio.solvers.globals import plans
from portfolio.solvers.problem import globals as stated
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import Call, Variable

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")))
RAW = CounterOptions(preprocess=False)


def counter_for(problem, over=None, options=None, budget=None):
    return Counter(Formula(normalise(problem), budget or Budget()), over, options or CounterOptions())


def counted(problem, over=None, options=None):
    try:
        return counter_for(problem, over, options).count()
    except Refuted:
        return 0


def all_of(kind, size, *parameters):
    return kind(tuple(map(Variable, range(size))), *parameters)


@pytest.mark.parametrize("family", FAMILIES)
def test_counts_and_projections_agree_with_brute_force(family, monkeypatch):
    keep_rules_whole(monkeypatch)
    for seed in range(100, 100 + len(SEEDS) * (3 if family == "globals" else 1)):
        draw, problem = random.Random(seed), FAMILIES[family](seed)
        solutions = brute_force(problem)
        over = [n for n in range(len(problem.names)) if draw.random() < 0.6]
        for options in (None, RAW)[: 1 + seed % 2]:
            assert counted(problem, None, options) == len(solutions), seed
            assert counted(problem, over, options) == len({tuple(row[n] for n in over) for row in solutions}), seed


def hard_blocks(seed):
    """Blocks near their threshold, each with clauses that only some values of a few shared variables switch on."""
    draw = random.Random(seed)
    clauses = []
    for start in (5, 17, 29):
        for _ in range(draw.randint(50, 75)):
            switch = signed(draw, [draw.randint(1, 4)]) * (draw.random() < 0.7)
            clauses.append(clause(*signed(draw, draw.sample(range(start, start + 12), 3)), *switch))
    return problem_of([[0, 1]] * 40, clauses + definition(draw, 40) * (seed % 2))


def test_learning_beside_components_without_solutions_loses_nothing():
    learned = 0
    for seed in SEEDS:
        problem = hard_blocks(seed)
        counter = counter_for(problem, options=RAW)
        assert counter.count() == counted(problem) == count(problem, "btd"), seed
        learned += counter.clauses.conflicts
    assert learned > 10 * len(SEEDS)


def test_preprocessing_changes_no_count_or_projection():
    for seed in SEEDS:
        draw = random.Random(seed)
        clauses = random_clauses(draw, 36, draw.randint(5, 40), [2, 2, 3, 4], 12)
        clauses += [each for _ in range(draw.randint(5, 16)) for each in definition(draw, 36)]
        clauses += [all_of(stated.Sum, 5, (1, 2, 3, 4, 5), stated.Condition("le", 9))] * (seed % 2)
        problem, over = problem_of([[0, 1]] * 36, clauses), draw.sample(range(36), draw.randint(5, 30))
        for shown in (None, over):
            expected = counted(problem, shown, RAW)
            assert counted(problem, shown) == compile_circuit(problem, over=shown).count() == expected, seed


def test_forgetting_lessons_and_evicting_counts_lose_nothing():
    problem = problem_of([[0, 1]] * 150, random_clauses(random.Random(2), 150, 625, [3]))
    counter = counter_for(problem, options=CounterOptions(cache=0.02, preprocess=False))
    assert counter.count() == count(problem, "btd") > 0
    assert counter.clauses.conflicts > 4000 and counter.cache.evictions > 1


def test_a_stopped_count_has_a_rising_bound_and_goes_on():
    draw, budget = random.Random(0), Budget()
    mixed = [*random_clauses(draw, 60, 110, [3], 20), all_of(stated.Sum, 12, (1,) * 12, stated.Condition("le", 7))]
    problem = problem_of([[0, 1]] * 60, mixed)
    counter, bounds, total = counter_for(problem, budget=budget), [], None
    while total is None:
        with budget.slice(0.001):
            total = counter.count()
        bounds.append(counter.counted)
    assert total == counted(problem) == bounds[-1] == max(bounds)
    assert len(bounds) > 4 and bounds[len(bounds) // 2] > 0


def test_a_counter_in_a_cycle_of_references_is_collected():
    counter = counter_for(problem_of([[0, 1]] * 20_000, [clause(1, 2), clause(2, 3)]))
    assert counter.count() == 5 * 2**19_997
    cycle, gone = [counter], weakref.ref(counter)
    cycle.append(cycle)
    del counter, cycle
    gc.collect()
    assert gone() is None


def test_sums_groups_and_long_rules_take_few_nodes():
    half = stated.Condition("eq", 50)
    pairs = [Call("and", (Call("eq", (Variable(n), 1)), Call("eq", (Variable(n + 1), 2)))) for n in range(0, 40, 2)]
    parity = Call("xor", tuple(map(Variable, range(200))))
    for size, values, constraint, expected in (
        (100, 2, all_of(stated.Sum, 100, (1,) * 100, half), math.comb(100, 50)),
        (100, 3, all_of(stated.Count, 100, (1,), half), math.comb(100, 50) * 2**50),
        (100, 2, all_of(stated.Sum, 100, (1,) * 100, stated.Condition("eq", 1)), 100),
        (500, 2, clause(*range(1, 501)), 2**500 - 1),
        (40, 5, Intension.of(Call("or", tuple(pairs))), 25**20 - 24**20),
        (200, 2, Intension.of(parity), 2**199),
        (21, 4, stated.Element(tuple(map(Variable, range(20))), Variable(20), stated.Condition("eq", 1), 0), 4**20),
    ):
        counter = counter_for(problem_of([range(values)] * size, [constraint]))
        assert counter.count() == expected
        assert counter.nodes < 20_000


def test_a_long_chain_is_halved():
    counter = counter_for(problem_of([[0, 1]] * 3000, [clause(n, n + 1) for n in range(1, 3000)]))
    shorter, longer = 1, 2
    for _ in range(2999):
        shorter, longer = longer, shorter + longer
    assert counter.count() == longer
    assert counter.layout.depths.max() < 20


def test_a_wide_domain_is_halved():
    x, y, z = map(Variable, range(3))
    rules = [Call("lt", (Call("mul", (2, x)), y)), Call("le", (y, z)), Call("ne", (Call("mod", (z, 7)), 3))]
    problem = problem_of([range(2100)] * 3, map(Intension.of, rules))
    above = np.cumsum(np.arange(2100)[::-1] % 7 != 3)[::-1]
    expected = sum((value + 1) // 2 * int(above[value]) for value in range(2100))
    assert counted(problem) == compile_circuit(problem).count() == expected


def test_closed_forms_agree_with_brute_force(monkeypatch):
    keep_rules_whole(monkeypatch)
    monkeypatch.setattr(plans, "ALWAYS_TABULATED", 0)
    monkeypatch.setattr("portfolio.solvers.lowering.normalise.CELL_LIMIT_BY_ARITY", {2: 0})
    closed = 0
    for seed in SEEDS:
        draw = random.Random(seed)
        domains = [Domain([(draw.randint(-4, 0), 2), (draw.randint(3, 5), draw.randint(5, 8))]) for _ in range(4)]
        links = [(n, draw.randrange(n)) for n in (1, 2, 3, draw.randint(1, 3))]
        gaps = [(Call("add", (Variable(one), draw.randint(-4, 4))), Variable(other)) for one, other in links]
        rules = [Intension.of(Call(draw.choice(["lt", "le", "ge", "gt"]), gap)) for gap in gaps]
        if seed % 4 == 0:
            domains = [Domain.between(draw.choice([0, 0, 0, 1]), draw.randint(1, 6)) for _ in range(4)]
            rules = [all_of(stated.AllDifferent, 4)]
        problem = Problem(dict(zip("abcd", domains, strict=True)), rules)
        expected = len(brute_force(problem))
        assert counted(problem) == expected, seed
        closed += bool(expected and take_closed_forms(Formula(normalise(problem), Budget()), [True] * 4)[1])
    assert closed > len(SEEDS) // 3


def test_a_cover_is_exact_or_refused():
    draw = random.Random(0)
    for _ in SEEDS:
        truths = np.array([draw.random() < 0.5 for _ in range(32)])
        cubes = cover(truths, 5, 32)
        rows = itertools.product([0, 1], repeat=5)
        assert [any(all(c in (-1, v) for c, v in zip(cube, row, strict=True)) for cube in cubes) for row in rows] == [
            *truths
        ]
        assert cover(truths, 5, len(cubes) - 1) is None


def test_clauses_that_units_have_satisfied_still_go_to_components_alone():
    problem = problem_of([[0, 1]] * 12, [clause(1), *[clause(1, *range(2, end)) for end in range(9, 14)], clause(2, 3)])
    solver = CountingTurns(normalise(problem), Budget(), SearchOptions())
    assert (solver.count(), solver.handed_to, solver.took_turns) == (3 * 2**9, "components", False)


def queens(size):
    pairs = itertools.combinations(range(size), 2)
    cells = list(itertools.product(range(size), repeat=2))
    rows = {gap: [(a, b) for a, b in cells if abs(a - b) not in (0, gap)] for gap in range(1, size)}
    return problem_of([range(size)] * size, [table((one, other), rows[other - one]) for one, other in pairs])


@pytest.mark.parametrize(
    ("problem", "expected", "winner"),
    [
        (queens(10), 724, "btd"),
        (
            problem_of([[0, 1]] * 40, [all_of(stated.Sum, 40, (1,) * 40, stated.Condition("eq", 20))]),
            math.comb(40, 20),
            "components",
        ),
    ],
)
def test_either_can_win_the_turns(problem, expected, winner, monkeypatch):
    monkeypatch.setattr(turns, "TURN_SECONDS", 0.0005)
    solver = CountingTurns(normalise(problem), Budget(), SearchOptions())
    assert (solver.count(), solver.handed_to, solver.took_turns) == (expected, winner, True)
