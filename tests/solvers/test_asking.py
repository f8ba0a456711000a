"""A solver is built once and asked many times."""

import os
import random

import pytest
from linear_problems import formulas, knapsacks, minimising
from random_globals import MAKERS, Draw
from small_problems import brute_force, engine_for, problem_of, table

import portfolio
from portfolio.solvers import (
    Algorithm,
    Domain,
    Found,
    Literal,
    Paused,
    Refuted,
    SearchOptions,
    Solver,
    UsageError,
    build_minimiser,
    build_solver,
    normalise,
)
from portfolio.solvers.catalogue import registry
from portfolio.solvers.conformance.calls import check_calls, costs_of, with_objective
from portfolio.solvers.globals import plans
from portfolio.solvers.interface import cost_below
from portfolio.solvers.lowering import normalise as lowering
from portfolio.solvers.problem.expression import Variable
from portfolio.solvers.problem.globals import AllDifferent, Condition, Count, Element

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")))
NATIVE = ["ct", "cdcl", "btd", "witness-btd"]


def solver_for(spec, problem, **options):
    return build_solver(spec, engine_for(problem), SearchOptions(**options))


def equal(variable, value):
    return Literal(variable, Domain.between(value, value))


def threshold(seed, variables=30):
    shape = dict(arity=3, variables=variables, values=3, constraints=3 * variables, tightness=0.28)
    return portfolio.generate("model-b", seed=seed, **shape)


def pigeons(holes):
    """With a last variable that has a value to spare for all, under which alone there is a solution."""
    rows = [(value, value, 0) for value in range(holes)]
    pairs = [(one, other) for one in range(holes + 1) for other in range(one)]
    return problem_of(
        [range(holes)] * (holes + 1) + [range(2)], [table((*pair, holes + 1), rows, False) for pair in pairs]
    )


@pytest.fixture
def untabulated(monkeypatch):
    monkeypatch.setattr(lowering, "CELL_LIMIT_BY_ARITY", {})
    monkeypatch.setattr(lowering, "CELL_LIMIT", 0)
    monkeypatch.setattr(plans, "ALWAYS_TABULATED", 0)
    monkeypatch.setattr(plans, "TABULATED", 0)


@pytest.mark.parametrize("spec", ["cdcl", "ct"])
def test_any_calls_on_sums_and_formulas(spec, untabulated):
    for seed in SEEDS:
        check_calls(spec, seed, with_objective(formulas(seed), seed) if seed % 2 else formulas(seed))


@pytest.mark.parametrize("kind", MAKERS)
def test_any_calls_of_cdcl_on_each_global(kind):
    for seed in SEEDS[: len(SEEDS) // 10]:
        draw = Draw(seed)
        problem = problem_of(draw.domains, [MAKERS[kind](draw, 3)])
        check_calls("cdcl", seed, with_objective(problem, seed))


def learned_clauses(solver):
    """Each as pairs of a variable and a code."""
    domains = solver.engine.network.domains
    for clause in solver.learner.clauses.learned():
        yield [(each, int(domains[each].values[value]) if each < len(domains) else value) for each, value in clause]


def lists(seed):
    """Elements, counts and allDifferents, each of which has explanations of its own."""
    draw = random.Random(seed)

    def some(count):
        return tuple(map(Variable, draw.sample(range(14), count)))

    constraints = [AllDifferent(some(4)) for _ in range(3)]
    for *items, index, result in (some(6) for _ in range(5)):
        constraints.append(Element(tuple(items), index, Condition("eq", result)))
    constraints += [Count(some(7), (draw.randrange(4),), Condition("eq", draw.randint(1, 2))) for _ in range(3)]
    return problem_of([range(4)] * 14, constraints)


@pytest.mark.parametrize("family", [threshold, lists])
def test_every_learned_clause_follows_from_the_problem(family):
    checked = 0
    for seed in SEEDS[: len(SEEDS) // 5]:
        problem, draw = family(seed), random.Random(seed)
        lister, solver = solver_for("ct", problem), solver_for("cdcl", problem)
        solutions = [lister.engine.network.integers(each) for each in lister.solutions()]
        for _ in range(20):
            solver.ask([equal(draw.randrange(14), draw.randrange(3)) for _ in range(2)])
        # The search's own Booleans say whether a variable takes a value.
        indicators = solver.learner.indicators
        solutions = [
            each + [int(each[variable] == value) for variable, value in indicators] for each in solutions[:300]
        ]
        for clause in learned_clauses(solver):
            assert all(any(each[variable] == code for variable, code in clause) for each in solutions)
            checked += len(solutions)
    assert checked > 300


def test_every_learned_clause_follows_from_the_problem_and_its_bounds():
    checked = guarded = 0
    for seed in SEEDS[:4]:
        problem, draw = knapsacks(seed, items=12), random.Random(seed)
        costs, solver = costs_of(problem), solver_for("cdcl", problem)
        ranked = sorted(costs.values())
        for rank in (200, 100, 50, 20, 10):
            solver.tighten(ranked[rank])
            for _ in range(4):
                solver.ask(
                    [cost_below(ranked[draw.randrange(rank // 2)]), equal(draw.randrange(12), draw.randrange(2))]
                )
                on = solver.learner.assumptions.guard_limit + solver.engine.network.cost.constant
                allowed = [(each, cost) for each, cost in costs.items() if cost < ranked[rank]]
                for clause in learned_clauses(solver):
                    for each, cost in allowed:
                        assert any((*each, cost <= on)[variable] == code for variable, code in clause)
                    checked += 1
                    guarded += (12, 0) in clause
    assert checked > guarded > 20


def test_cdcl_blames_only_what_takes_part():
    problem = problem_of([range(3)] * 5, [table((0, 1), [(0, 0), (1, 1), (2, 2)]), table((1, 4), [(0, 1)], False)])
    assumptions = [equal(2, 0), equal(0, 0), equal(3, 1), equal(4, 1)]
    assert solver_for("cdcl", problem).ask(assumptions).core == (equal(0, 0), equal(4, 1))


def test_cdcl_keeps_its_clauses():
    solver = solver_for("cdcl", pigeons(5))
    assert solver.ask([equal(6, 0)]).core == (equal(6, 0),)
    nodes = solver.nodes
    assert nodes > 50
    assert solver.ask([equal(6, 0)]).core == (equal(6, 0),)
    assert solver.nodes == nodes


@pytest.mark.parametrize("spec", [*NATIVE, "hidden"])
def test_a_paused_question_goes_on_where_it_was(spec):
    whole, paused = solver_for(spec, pigeons(7)), solver_for(spec, pigeons(7))
    assert isinstance(whole.ask([equal(8, 0)]), Refuted)
    budget = (paused.engine if spec in NATIVE else paused._afresh.engine).budget
    answers = [Paused("")]
    while isinstance(answers[-1], Paused) and len(answers) < 3000:
        with budget.slice(0.001):
            answers.append(paused.ask([equal(8, 0)]))
    assert len(answers) > 4
    assert isinstance(answers[-1], Refuted)
    assert paused.nodes <= 3 * whole.nodes


@pytest.mark.parametrize("spec", NATIVE)
def test_a_plain_question_is_the_search_of_solve(spec):
    for seed in range(4):
        asked, solved = solver_for(spec, threshold(seed)), solver_for(spec, threshold(seed))
        assert isinstance(asked.ask(), Found) == (solved.solve() is not None)
        assert asked.nodes == solved.nodes


@pytest.mark.parametrize("spec", NATIVE)
def test_a_hinted_solution_is_found(spec):
    problem = problem_of([[-5, 0, 70], range(100), range(3)], [table((0, 2), [(0, 1)], False)])
    solver = solver_for(spec, problem)
    for solution in random.Random(0).sample(brute_force(problem), 5):
        solver.hint(solution)
        assert solver.ask() == Found(list(solution))


@pytest.mark.parametrize("spec", [*NATIVE, "dangles", "lns"])
def test_a_caller_may_leave_the_levels_of_a_solution(spec):
    problem = pigeons(4)
    solver = solver_for(spec, problem)
    engine = solver.engine
    for call in (solver.solve, solver.solve, solver.ask, solver.solve, solver.ask):
        found = call()
        assert not problem.violations(found.values if isinstance(found, Found) else engine.network.integers(found))
        while engine.depth:
            engine.pop()


@pytest.mark.parametrize("spec", NATIVE)
def test_what_held_in_a_callers_level_is_forgotten_with_it(spec):
    solver = solver_for(spec, pigeons(4))
    solver.engine.push()
    solver.engine.assign(5, 0)
    assert isinstance(solver.ask(), Refuted)
    assert solver.engine.depth == 1
    solver.engine.pop()
    assert isinstance(solver.ask(), Found)


class Listing(Solver):
    """As a user wrote it against the release. It reads neither the engine's domains nor any constraint but tables."""

    nodes = counted = 0

    def __init__(self, engine, search):
        network = engine.network
        kept = [each for each in network.constraints if type(each).__name__ != "CostBelow"]
        self.search = build_solver("ct", type(engine)(type(network)(network.domains, kept)), search)

    def solutions(self):
        return self.search.solutions()

    def count(self):
        return self.search.count()


def test_a_solver_that_can_only_list_is_asked_all_the_same(monkeypatch):
    monkeypatch.setitem(registry._algorithms, "listing", Algorithm("listing", "mine", "", "", solver=Listing))
    for seed in SEEDS[:12]:
        check_calls("listing", seed)


def test_bad_calls_are_named():
    solver = solver_for("ct", pigeons(2))
    with pytest.raises(UsageError, match="names variable 9, but there are 4"):
        solver.ask([equal(9, 0)])
    with pytest.raises(UsageError, match="no objective"):
        solver.ask([cost_below(1)])
    with pytest.raises(UsageError, match="no objective"):
        solver.tighten(1)
    with pytest.raises(UsageError, match="must come from `build_solver`"):
        Listing(solver.engine, SearchOptions()).ask()


def test_the_cost_is_no_variable():
    wide = minimising(pigeons(2), {0: 10**15, 1: 3, 2: -(10**12)})
    network = normalise(wide)
    assert len(network.domains) == 4
    assert (network.cost.lowest, network.cost.highest) == (-(10**12), 10**15 + 3)


def test_a_job_that_is_passed_on_says_so():
    counter, finder = solver_for("cdcl", pigeons(2)), solver_for("cdcl", pigeons(2))
    counter.count()
    finder.solve()
    assert (counter.handed_to, finder.handed_to) == ("ct", None)
    bounded = solver_for("btd(str2)", knapsacks(0))
    bounded.ask()
    assert bounded.handed_to is None
    bounded.tighten(-1)
    bounded.ask()
    assert bounded.handed_to == "str2"
    for work, name in ((1, "pertuple"), (10**6, None)):
        minimiser = build_minimiser(f"witness-btd(work={work})", engine_for(pigeons(3)), SearchOptions())
        assert minimiser.run()
        assert minimiser.handed_to == name


@pytest.mark.parametrize("spec", ["ct", "btd"])
@pytest.mark.parametrize(("order", "restarts"), [("dom/wdeg", True), ("dom/chs", True), ("dom", False)])
def test_one_rule_decides_on_restarts(spec, order, restarts):
    solver = solver_for(spec, pigeons(6), order=order)
    solver.ask([equal(7, 0)])
    assert (solver.statistics()["restarts"] > 0) == restarts
