"""`descend`, `cores` and `lns` against brute force, alone and in turns on one engine."""

import itertools
import os

import pytest
from linear_problems import job_shop, knapsacks, minimising
from small_problems import engine_for, problem_of, random_problem, table

from portfolio.solvers import Found, Paused, Refuted, SearchOptions, build_solver
from portfolio.solvers.conformance.calls import costs_of, with_objective
from portfolio.solvers.optimise import reformulation
from portfolio.solvers.optimise.neighbourhoods import decisions_of

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")))
SPECS = [f"{name}({inner})" for name in ("descend", "cores", "lns") for inner in ("cdcl", "ct")]
TOGETHER = "lns + cores + descend(search(ct, values=saved)) + descend"


def optimise(problem, specs, optimum=None, seconds=0.002):
    """The least cost or None, and the solvers. Every solution and every bound on the way is checked."""
    engine = engine_for(problem)
    if engine is None:
        return None, []
    solvers = [build_solver(spec, engine, SearchOptions()) for spec in specs.split(" + ")]
    best = cost = None
    for solver in itertools.islice(itertools.cycle(solvers), 5000):
        if best is not None:
            solver.tighten(cost)
            solver.hint(best)
        answer = Paused("slice")
        with engine.budget.slice(seconds):
            answer = solver.ask()
        assert engine.depth == 0
        assert optimum is None or solver.least_cost is None or solver.least_cost <= optimum
        if isinstance(answer, Refuted):
            assert answer.core == ()
            assert best is None or solver.least_cost == cost
            return cost, solvers
        if isinstance(answer, Found):
            best = answer.values[: len(problem.names)]
            assert not problem.violations(best)
            assert cost is None or problem.costing.cost(best) < cost
            cost = problem.costing.cost(best)
    raise AssertionError("it does not end")


def check(problem, specs):
    optimum = min(costs_of(problem).values(), default=None)
    assert optimise(problem, specs, optimum)[0] == optimum


@pytest.mark.parametrize("specs", [*SPECS, TOGETHER, "descend(hidden)", "cores(btd)"])
def test_finds_the_optimum_of_every_kind_of_objective(specs):
    problems = [with_objective(random_problem(seed), seed + 1000) for seed in SEEDS]
    assert len({problem.objective.kind for problem in problems}) == 6
    for problem in problems:
        check(problem, specs)


def vertex_cover(seed, size=12):
    edges = [pair for pair in itertools.combinations(range(size), 2) if hash((seed, *pair)) % 3 == 0]
    problem = problem_of([range(2)] * size, [table(pair, [(0, 0)], False) for pair in edges])
    return minimising(problem, {each: 1 + hash((seed, each)) % 9 for each in range(size)})


@pytest.mark.parametrize("specs", [*SPECS, TOGETHER])
def test_finds_the_optimum_of_long_sums(specs):
    for seed in SEEDS[: len(SEEDS) // 20]:
        check(knapsacks(seed, items=10), specs)
        check(vertex_cover(seed), specs)


def test_cores_too_wide_for_a_variable_give_way_to_rising_bounds(monkeypatch):
    monkeypatch.setattr(reformulation, "WIDEST_SUM", 1)
    for seed in range(4):
        check(vertex_cover(seed), "cores")


def shortest_schedule(lines, routes, lengths):
    best = sum(lengths)
    for orders in itertools.product(*map(itertools.permutations, lines)):
        pairs = [pair for chain in (*orders, *routes) for pair in itertools.pairwise(chain)]
        starts = [0] * len(lengths)
        for _ in lengths:
            for one, other in pairs:
                starts[other] = max(starts[other], starts[one] + lengths[one])
        if all(starts[one] + lengths[one] <= starts[other] for one, other in pairs):
            best = min(best, max(map(sum, zip(starts, lengths, strict=True))))
    return best


@pytest.mark.parametrize("longest", [40, 900])
@pytest.mark.parametrize("specs", ["descend", "cores", "lns"])
def test_finds_the_shortest_schedule(specs, longest):
    for seed in SEEDS[: len(SEEDS) // 13]:
        problem, *shop = job_shop(seed, longest=longest)
        optimum = shortest_schedule(*shop)
        assert optimise(problem, specs, optimum)[0] == optimum


def test_shops_and_knapsacks_take_few_failures():
    for problem in (job_shop(0, 7, 7, 99)[0], knapsacks(0, items=50, rows=1)):
        (solver,) = optimise(problem, "descend", seconds=1)[1]
        assert solver.statistics()["failures"] < 5000


def test_cores_prove_disjoint_conflicts_one_by_one():
    triangles = [(first + a, first + b) for first in range(0, 90, 3) for a, b in ((0, 1), (0, 2), (1, 2))]
    problem = problem_of([range(2)] * 90, [table(pair, [(0, 0)], False) for pair in triangles])
    cost, (solver,) = optimise(minimising(problem, dict.fromkeys(range(90), 1)), "cores", seconds=0.2)
    assert cost == 60
    assert solver.statistics()["cores"] <= 60


def test_a_variable_that_follows_from_earlier_ones_is_never_fixed():
    parity = table((0, 1, 2), [(a, b, a ^ b) for a in range(2) for b in range(2)])
    problem = problem_of([range(2)] * 4, [parity, table((2, 3), [(0, 0)], False)])
    assert decisions_of(engine_for(problem)) == [0, 1, 3]
