"""Search options, on problems hard enough to restart."""

import itertools

import pytest
from small_problems import count, engine_for, problem_of, table

from portfolio.solvers import Budget, Engine, SearchOptions, build_solver, generate
from portfolio.solvers.search.options import VALUE_ORDERS, VARIABLE_ORDERS

PROBLEMS = [generate("model-b", seed=seed, variables=22, values=10, density=0.6, tightness=0.29) for seed in range(4)]
COUNTS = [count(problem, "ct(shortcuts=false)", order="dom") for problem in PROBLEMS]


def test_the_problems_restart_and_have_both_statuses():
    solver = build_solver("ct", engine_for(PROBLEMS[COUNTS.index(0)]), SearchOptions())
    assert solver.solve() is None
    assert solver.statistics()["restarts"] > 2
    assert max(COUNTS) > 1


@pytest.mark.parametrize("branching", ["binary", "d-way"])
@pytest.mark.parametrize(
    "options",
    [
        *({"order": order, "restarts": "geometric"} for order in VARIABLE_ORDERS),
        *({"values": values, "restarts": "luby", "last_conflict": True} for values in VALUE_ORDERS),
    ],
    ids=str,
)
def test_no_option_changes_a_count(options, branching):
    assert [count(problem, branching=branching, **options) for problem in PROBLEMS] == COUNTS


def test_solvers_that_take_turns_and_share_nogoods_keep_the_answer():
    for problem, solutions in zip(PROBLEMS, COUNTS, strict=True):
        engine = engine_for(problem)
        solvers = [build_solver(spec, engine, SearchOptions()) for spec in ("ct", "str2", "search(order=dom/chs)")]
        for solver in solvers:
            solver.search.share_nogoods(solvers[0].search)
        answers = []
        for turn, solver in enumerate(itertools.cycle(solvers)):
            with engine.budget.slice(0.0002 * (1 + turn // 3)):
                answers.append(solver.solve())
            if answers:
                break
        assert (answers[0] is not None) == (solutions > 0)
        assert answers[0] is None or not problem.violations(engine.network.integers(answers[0]))


def test_the_same_seed_gives_the_same_search():
    def nodes(seed):
        engine = Engine(engine_for(PROBLEMS[0]).network, seed=seed)
        solver = build_solver("ct", engine, SearchOptions(values="random"))
        solver.solve()
        return solver.nodes

    assert nodes(1) == nodes(1) != nodes(2)


def test_an_inner_slice_does_not_swallow_the_end_of_an_outer_one():
    budget, reached = Budget(), []
    with budget.slice(0.001):
        with budget.slice(100):
            while True:
                budget.tick()
        reached.append("after the inner slice")
    assert (reached, budget.spent()) == ([], None)


def test_cliques_refute_a_pigeonhole_without_search():
    solver = build_solver("cliques", engine_for(generate("pigeonhole", pigeons=20)), SearchOptions())
    assert (solver.solve(), solver.nodes) == (None, 0)


def test_cliques_leave_tables_that_allow_equal_values_alone():
    pairs = [(0, 1), (1, 0), (1, 1)]
    problem = problem_of([range(2)] * 3, [table(scope, pairs) for scope in [(0, 1), (1, 2), (0, 2)]])
    assert count(problem, "cliques") == 4


@pytest.mark.parametrize("branching", ["binary", "d-way"])
def test_the_explored_share_of_a_whole_tree_is_one(branching):
    for problem in PROBLEMS:
        solver = build_solver("ct", engine_for(problem), SearchOptions(branching=branching, restarts="none"))
        solver.count()
        assert solver.search.explored == pytest.approx(1)
