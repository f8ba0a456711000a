"""`cdcl` against `ct`, on problems hard enough that it has to learn, jump, restart and forget."""

import os
import random

import pytest
from random_globals import MAKERS, Draw
from small_problems import brute_force, engine_for, problem_of, table

import portfolio
from portfolio.solvers import SearchOptions, build_solver
from portfolio.solvers.learning import solver as learning
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import Call, Variable

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")) // 4)


def tables(arity, variables, values, constraints):
    tightness = round(0.97 * (1 - values ** (-variables / constraints)), 4)
    shape = dict(arity=arity, variables=variables, values=values, constraints=constraints, tightness=tightness)
    return lambda seed: portfolio.generate("model-b", seed=seed, **shape)


def shop(seed):
    """Disjunctions over domains of several words."""
    draw = random.Random(seed)
    lengths = [draw.randint(10, 60) for _ in range(16)]
    lines = [range(start, start + 4) for start in range(0, 16, 4)] + [range(start, 16, 4) for start in range(4)]
    horizon = max(sum(lengths[task] for task in line) for line in lines) + draw.randint(-1, 1)

    def before(one, other):
        return Call("le", (Call("add", (Variable(one), lengths[one])), Variable(other)))

    pairs = [(one, other) for line in lines for one in line for other in line if one < other]
    apart = [Intension.of(Call("or", (before(*pair), before(*pair[::-1])))) for pair in pairs]
    return problem_of([range(horizon - length + 1) for length in lengths], apart)


def wide_mixture(seed):
    """Clauses and long tables on a few wide domains among narrow ones."""
    draw = random.Random(seed)
    domains = [range(draw.choice([2, 3, 4, 70, 140]) if number < 4 else 3) for number in range(14)]
    constraints = []
    for _ in range(26):
        scope = [draw.randrange(4), *draw.sample(range(4, 14), 2)]
        rows = [(a, b, c) for a in domains[scope[0]] for b in range(3) for c in range(3) if draw.random() < 0.52]
        constraints += [table(scope, rows), table(scope, [[draw.choice(domains[each]) for each in scope]], False)]
    return problem_of(domains, constraints)


def sums(seed):
    draw = random.Random(seed)

    def equation():
        terms = [Call("mul", (Variable(each), draw.randint(1, 9))) for each in draw.sample(range(12), 9)]
        return Intension.of(Call("eq", (Call("add", tuple(terms)), draw.randint(60, 80))))

    return problem_of([range(4)] * 12, [equation() for _ in range(4)])


FAMILIES = {
    "binary": tables(2, 22, 7, 110),
    "wide binary": tables(2, 8, 80, 24),
    "ternary": tables(3, 13, 6, 30),
    "boolean": tables(6, 30, 2, 60),
    "clauses": lambda seed: portfolio.generate("k-sat", seed=seed, variables=90, ratio=4.26, arity=3),
    "colouring": lambda seed: portfolio.generate("colouring", seed=seed, colours=4, degree=8, vertices=50),
    "latin": lambda seed: portfolio.generate("quasigroup-completion", seed=seed, order=9, filled=0.4),
    "shop": shop,
    "wide mixture": wide_mixture,
    "sums": sums,
}


def answer(problem, spec, assumed=()):
    """Whether there is a solution, and the failures on the way. A solution is checked."""
    engine = engine_for(problem)
    if engine is None or not all(engine.assign(*pair) for pair in assumed):
        return False, 0
    solver = build_solver(spec, engine, SearchOptions())
    found = solver.solve()
    assert found is None or not problem.violations(engine.network.integers(found)[: len(problem.names)])
    return found is not None, solver.statistics().get("failures", 0)


@pytest.mark.parametrize("family", FAMILIES)
def test_agrees_with_plain_search(family):
    answers, failures = set(), 0
    for seed in SEEDS:
        problem = FAMILIES[family](seed)
        # Assumptions thin the solutions out, so that a clause which is too strong loses the last of them.
        for assumed in [], [(0, 0)], [(1, 0), (5, 0)]:
            satisfiable, failed = answer(problem, "cdcl", assumed)
            assert satisfiable == answer(problem, "search(cliques, order=dom/chs)", assumed)[0], (seed, assumed)
            answers.add(satisfiable)
            failures += failed
    assert answers == {False, True}
    assert failures > len(SEEDS)


@pytest.mark.parametrize("kind", MAKERS)
def test_agrees_with_brute_force_on_each_global(kind):
    for seed in SEEDS:
        draw = Draw(seed)
        problem = problem_of(draw.domains, [MAKERS[each](draw, 3) for each in (kind, draw.choice(list(MAKERS)))])
        assert answer(problem, "cdcl")[0] == bool(brute_force(problem)), seed


@pytest.mark.parametrize("family", ["binary", "ternary", "shop", "wide mixture", "sums"])
def test_takes_turns_with_another_search_and_deletes_nothing_of_a_solution(family):
    turns = 0
    for seed in SEEDS:
        problem = FAMILIES[family](seed)
        if (engine := engine_for(problem)) is None:
            continue
        witness = build_solver("cdcl", engine_for(problem), SearchOptions()).solve()
        solvers = [build_solver(spec, engine, SearchOptions()) for spec in ("cdcl", "cdcl", "pw-ct")]
        found = []
        while not found:
            assert engine.depth == 0
            assert witness is None or all(value in engine.domain(each) for each, value in enumerate(witness))
            with engine.budget.slice(0.0003 * (1 + turns // 200)):
                found.append(solvers[turns % 3].solve())
            turns += 1
        assert (found[0] is None) == (witness is None)
        assert found[0] is None or not problem.violations(engine.network.integers(found[0])[: len(problem.names)])
    assert turns > len(SEEDS)


def test_stays_right_while_it_forgets_clauses():
    for seed in range(3):
        problem = portfolio.generate("k-sat", seed=seed, variables=180, ratio=4.26, arity=3)
        satisfiable, failures = answer(problem, "cdcl")
        assert satisfiable == answer(problem, "ct")[0]
        if failures > 5000:
            return
    pytest.fail("no problem was hard enough for two reductions")


def test_refutes_a_long_parity_chain():
    satisfiable, failures = answer(portfolio.generate("parity", length=60), "cdcl")
    assert not satisfiable
    assert failures < 50_000


def test_knows_that_a_clique_with_no_value_to_spare_takes_them_all():
    unequal = [Intension.of(Call("ne", (Variable(one), Variable(other)))) for one in range(20) for other in range(one)]
    # Two values that only one variable can take.
    assert answer(problem_of([range(20), *[range(2, 20)] * 19], unequal), "cdcl") == (False, 0)
    assert answer(problem_of([range(19)] * 20, unequal), "cdcl") == (False, 0)


def test_searches_plainly_where_there_are_too_many_values(monkeypatch):
    problem = FAMILIES["binary"](0)
    learned = answer(problem, "cdcl")
    monkeypatch.setattr(learning, "MOST_VALUES", 100)
    assert answer(problem, "cdcl") == answer(problem, "ct") != learned
