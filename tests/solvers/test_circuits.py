"""Every query on a compiled problem, against brute force."""

import math
import os
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from counted_problems import FAMILIES, clause, formula, keep_rules_whole
from scipy.stats import chisquare
from small_problems import brute_force, problem_of

from portfolio.solvers import Budget, Circuit, Domain, Problem, Stopped, UnsupportedError, UsageError, compile_circuit
from portfolio.solvers.circuits import compiling

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")))


def restrictions(draw, problem, variables):
    chosen = draw.sample(variables, min(len(variables), draw.randint(0, 3)))
    return {n: Domain.of([code for code in [*problem.domains[n], 999] if draw.random() < 0.7]) for n in chosen}


def check_queries(circuit, solutions, draw):
    problem, variables = circuit.problem, circuit.variables
    allowed = restrictions(draw, problem, variables)
    kept = {tuple(row[n] for n in variables) for row in solutions if all(row[n] in allowed[n] for n in allowed)}
    values = [(n, code) for n, domain in enumerate(problem.domains) for code in domain]
    uses = Counter(pair for row in kept for pair in zip(variables, row, strict=True))
    assert circuit.count(allowed) == len(kept)
    assert circuit.counts(allowed) == [uses[pair] for pair in values]
    samples = circuit.sample(allowed, 5, 1)
    assert len(samples) == 5 * bool(kept) and set(map(tuple, samples)) <= kept
    prices = {n: {code: draw.randint(-5, 9) for code in problem.domains[n]} for n in variables}
    weights = {(n, code): Fraction(prices[n][code], draw.randint(1, 4)) for n, code in values if n in variables}
    if len(kept) < 100:
        products = {row: math.prod(map(weights.get, zip(variables, row, strict=True))) for row in kept}
        shares = Counter()
        for row, product in products.items():
            shares.update(dict.fromkeys(zip(variables, row, strict=True), product))
        assert circuit.weigh(allowed, weights) == sum(products.values())
        assert circuit.weigh_each(allowed, weights) == [shares[pair] for pair in values]
    if not kept:
        assert circuit.options(allowed) is None and circuit.cheapest(allowed, prices) is None
        return
    assert circuit.options(allowed).tolist() == [pair in uses for pair in values]
    costs = {row: sum(prices[n][code] for n, code in zip(variables, row, strict=True)) for row in kept}
    cost, codes = circuit.cheapest(allowed, prices)
    assert cost == costs[tuple(codes)] == min(costs.values())


@pytest.mark.parametrize("family", FAMILIES)
def test_every_query_agrees_with_brute_force(family, monkeypatch, tmp_path):
    keep_rules_whole(monkeypatch)
    for seed in range(len(SEEDS) * (3 if family == "globals" else 1)):
        draw, problem = random.Random(seed), FAMILIES[family](seed)
        solutions = brute_force(problem)
        some = [n for n in range(len(problem.names)) if draw.random() < 0.5]
        for over in (None, some):
            compile_circuit(problem, over=over).save(tmp_path / "circuit")
            circuit = Circuit.load(tmp_path / "circuit", problem)
            assert circuit.count() == len({tuple(row[n] for n in circuit.variables) for row in solutions}), seed
            check_queries(circuit, solutions, draw)


def groups(count, size):
    clauses = [clause(*range(start + 1, start + size + 1)) for start in range(0, count * size, size)]
    return problem_of([[0, 1]] * (count * size), clauses)


def test_counts_of_many_words_are_exact():
    circuit = compile_circuit(groups(3, 150))
    one = 2**150 - 1
    assert circuit.count() == one**3
    assert circuit.counts() == [(2**149 - 1) * one**2, 2**149 * one**2] * 450
    assert circuit.counts({0: Domain.of([0])})[:4] == [(2**149 - 1) * one**2, 0, (2**148 - 1) * one**2, 2**148 * one**2]


@pytest.mark.parametrize(("domains", "solutions"), [({}, [[]]), ({"x": [4]}, [[4]]), ({"x": [], "y": [1, 2]}, [])])
def test_a_problem_with_no_choice_is_compiled(domains, solutions, tmp_path):
    problem = Problem({name: Domain.of(values) for name, values in domains.items()})
    compile_circuit(problem).save(tmp_path / "circuit")
    circuit = Circuit.load(tmp_path / "circuit", problem)
    assert (circuit.count(), circuit.sample()) == (len(solutions), solutions)
    assert circuit.cheapest({}, {}) == ((0, *solutions) if solutions else None)


def test_a_long_clause_takes_nearly_linear_room():
    assert compile_circuit(groups(1, 1000)).edge_count < 30_000


@pytest.mark.parametrize("family", FAMILIES)
def test_samples_are_uniform(family):
    problem = next(each for each in map(FAMILIES[family], range(99)) if 30 < len(brute_force(each)) < 300)
    solutions = brute_force(problem)
    drawn = Counter(map(tuple, compile_circuit(problem).sample({}, 40 * len(solutions), 0)))
    assert set(drawn) == set(solutions)
    assert chisquare(list(drawn.values())).pvalue > 0.001


def test_samples_are_uniform_where_counts_take_many_words():
    problem = problem_of([[0, 1]] * 203, [clause(1, 2), clause(-1, 3), clause(*range(1, 204))])
    drawn = Counter(tuple(row[:3]) for row in compile_circuit(problem).sample({}, 2000, 0))
    assert len(drawn) == 4 and chisquare(list(drawn.values())).pvalue > 0.001


def test_a_seed_decides_the_samples():
    circuit = compile_circuit(groups(2, 20))
    assert circuit.sample({}, 3, 7) == circuit.sample({}, 3, 7) != circuit.sample({}, 3, 8)


def test_threads_get_the_answers_of_one():
    circuit = compile_circuit(groups(4, 100))
    questions = [{n: Domain.of([0]) for n in range(size)} for size in range(0, 110, 5)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(circuit.counts, questions)) == list(map(circuit.counts, questions))


def test_limits_are_kept(monkeypatch):
    budget = Budget()
    budget.stop("time")
    with pytest.raises(Stopped):
        compile_circuit(formula(1), budget)
    with pytest.raises(UnsupportedError, match="at most 16,777,216 values"):
        compile_circuit(Problem({"x": range(2**25)}))
    monkeypatch.setattr(compiling, "MOST_EDGES", 100)
    with pytest.raises(UnsupportedError, match="more than 100 edges"):
        compile_circuit(groups(1, 100))


def test_a_wrong_question_is_refused():
    circuit = compile_circuit(groups(1, 3), over=[0, 1])
    with pytest.raises(UsageError, match="no variable number 2"):
        circuit.count({2: Domain.of([1])})
    with pytest.raises(UsageError, match="5 is not in the domain of v0"):
        circuit.cheapest({}, {0: {5: 1}})
    with pytest.raises(UsageError, match="finite"):
        circuit.cheapest({}, {0: {1: math.nan}})
    with pytest.raises(UnsupportedError, match="exactly"):
        circuit.cheapest({}, {0: {1: 2**70}})
