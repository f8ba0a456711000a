"""`ValueFinder` against brute force, over sequences of questions."""

import os
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from linear_problems import formulas, knapsacks
from random_globals import MAKERS, Draw
from small_problems import brute_force, engine_for, problem_of, random_problem, table

import portfolio
from portfolio.solvers import (
    Budget,
    Domain,
    Found,
    Literal,
    SearchOptions,
    Stopped,
    UnsupportedError,
    UsageError,
    ValueFinder,
    build_solver,
)
from portfolio.solvers.learning.witnesses import finder as finding
from portfolio.solvers.lowering import normalise
from portfolio.solvers.problem.constraint import STAR

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")))


def clicks(problem, seed, count=8):
    """Choices come and go, and some allow several values, or one that the domain lacks."""
    draw, allowed = random.Random(seed), {}
    for _ in range(count):
        yield dict(allowed)
        if allowed and draw.random() < 0.4:
            del allowed[draw.choice(list(allowed))]
        else:
            variable = draw.randrange(len(problem.domains))
            values = list(problem.domains[variable])
            chosen = draw.sample(values, draw.choice([1, 1, (len(values) + 1) // 2]))
            allowed[variable] = Domain.of([*chosen, values[-1] + 1])


def options_among(problem, solutions, allowed):
    left = [each for each in solutions if all(each[variable] in values for variable, values in allowed.items())]
    columns = map(set, zip(*left, strict=True))
    return [
        value in column for domain, column in zip(problem.domains, columns, strict=False) for value in domain
    ] or None


def listed(options):
    return None if options is None else options.tolist()


def check(problem, seed):
    solutions, finder = brute_force(problem), ValueFinder(problem)
    for allowed in clicks(problem, seed):
        assert listed(finder.options(allowed)) == options_among(problem, solutions, allowed), (seed, allowed)


def untidy_clauses(seed):
    """With stars, repeated variables, values outside the domains, and now and then a domain of two words."""
    draw = random.Random(seed)
    domains = [range(draw.choice([1, 2, 2, 2, 3])) for _ in range(8)] + [range(-1, draw.choice([3, 3, 66]))]
    scopes = [draw.choices(range(9), k=draw.choice([1, 2, 2, 3, 3, 3, 3, 4])) for _ in range(draw.randint(3, 14))]
    rows = [[draw.choice([*domains[each]] * 6 + [STAR, 99]) for each in scope] for scope in scopes]
    return problem_of(domains, [table(scope, [row], False) for scope, row in zip(scopes, rows, strict=True)])


@pytest.mark.parametrize("make", [random_problem, untidy_clauses])
def test_tables_and_clauses(make):
    for seed in range(3 * len(SEEDS)):
        check(make(seed), seed)


@pytest.mark.parametrize("kind", MAKERS)
def test_each_global(kind):
    for seed in SEEDS[::5]:
        draw = Draw(seed)
        check(problem_of(draw.domains, [MAKERS[each](draw, 3) for each in (kind, draw.choice(list(MAKERS)))]), seed)


def test_formulas_that_become_sums_under_conditions(monkeypatch):
    monkeypatch.setattr(normalise._Normaliser, "affordable", lambda *_: set())
    for seed in SEEDS:
        check(formulas(seed, sizes=(2, 2, 2, 3, 3, 4, 70)), seed)


def options_by_search(problem, allowed):
    solver, options = build_solver("ct", engine_for(problem), SearchOptions()), []
    chosen = [Literal(*each) for each in allowed.items()]
    for variable, domain in enumerate(problem.domains):
        answers = [solver.ask([*chosen, Literal(variable, Domain.of([value]))]) for value in domain]
        options += [isinstance(answer, Found) for answer in answers]
    return options if any(options) else None


HARDER = {
    "clauses": lambda seed: portfolio.generate("k-sat", seed=seed, variables=70, ratio=4.0, arity=3),
    "latin": lambda seed: portfolio.generate("quasigroup-completion", seed=seed, order=7, filled=0.3),
    "ternary": lambda seed: portfolio.generate(
        "model-b", seed=seed, arity=3, variables=12, values=6, constraints=24, tightness=0.52
    ),
}


@pytest.mark.parametrize("family", HARDER)
def test_goes_on_after_stops_where_it_has_to_learn(family, monkeypatch):
    monkeypatch.setattr(finding, "MOST_RECALLED", 64)
    for seed in SEEDS[::14]:
        problem, budget = HARDER[family](seed), Budget()
        finder = ValueFinder(problem, budget)
        for allowed in clicks(problem, seed, 4):
            with suppress(Stopped), budget.slice(0):
                finder.options(allowed)
            assert listed(finder.options(allowed)) == options_by_search(problem, allowed), (seed, allowed)


def test_threads_may_share_one():
    problem = HARDER["latin"](0)
    questions, finder = list(clicks(problem, 0, 20)), ValueFinder(problem)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(finder.options, questions))
    assert list(map(listed, answers)) == [listed(finder.options(each)) for each in questions]


def test_offsets_follow_the_stated_domains_and_the_objective_is_ignored():
    finder = ValueFinder(problem_of([[3, 5, 9], range(2)], [table([0], [[5], [9]])]))
    assert finder.offsets.tolist() == [0, 3, 5]
    assert np.flatnonzero(finder.options({1: Domain.of([1])})).tolist() == [1, 2, 4]
    assert ValueFinder(knapsacks(0)).options({}).all()


def test_refuses_an_unknown_variable_and_too_many_values():
    with pytest.raises(UsageError, match="names variable 2, but there are 2"):
        ValueFinder(problem_of([range(2)] * 2, [])).options({2: Domain.of([0])})
    with pytest.raises(UnsupportedError, match="100,000,000 values"):
        ValueFinder(portfolio.Problem({"x": Domain.between(1, 10**8)}))
