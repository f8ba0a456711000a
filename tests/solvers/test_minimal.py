"""PerTuple and AllSol against the projections of all solutions."""

import contextlib
import itertools
import math
import random

import closures
import pytest
from replay import domains_of
from small_problems import engine_for, problem_of, random_problem, table

from portfolio.solvers.core.budget import Budget, Stopped
from portfolio.solvers.core.engine import Engine
from portfolio.solvers.extension.callbacks import View
from portfolio.solvers.search.minimal import all_solutions, per_tuple
from portfolio.solvers.search.options import SearchOptions


def tight_problem(seed):
    """Near the phase transition, so that searches fail and restart."""
    draw = random.Random(seed)
    arity, count, looseness = [(2, 34, 0.7), (3, 15, 0.45)][seed % 2]
    space = list(itertools.product(range(4), repeat=arity))
    tables = [
        table(draw.sample(range(12), arity), [row for row in space if draw.random() < looseness]) for _ in range(count)
    ]
    return problem_of([range(4)] * 12, tables)


def expected_network(problem):
    engine = engine_for(problem)
    solutions = closures.solutions_within(engine.network, domains_of(engine))
    if not solutions:
        return None
    tables = [{tuple(each[variable] for variable in scope) for each in solutions} for scope in engine.network.scopes]
    return [set(column) for column in zip(*solutions, strict=True)], tables


def network_in(engine):
    tables = [engine.network.relation(number).tuples[engine.live_rows(number)] for number in engine.network.tables()]
    return domains_of(engine), [set(map(tuple, rows.tolist())) for rows in tables]


PROBLEMS = [
    problem for problem in [*map(random_problem, range(80)), *map(tight_problem, range(16))] if engine_for(problem)
]
EXPECTED = [expected_network(problem) for problem in PROBLEMS]


@pytest.mark.parametrize("under", ["ct", "pw-ct"])
@pytest.mark.parametrize("method", [per_tuple, all_solutions])
def test_gives_the_projections_of_the_solutions(method, under):
    for problem, expected in zip(PROBLEMS, EXPECTED, strict=True):
        engine = engine_for(problem)
        assert (network_in(engine) if method(engine, SearchOptions(), under).run() else None) == expected


class Stuttering(Budget):
    """Stops the work at every poll once it is armed."""

    armed = False

    def spent(self):
        return "slice" if self.armed else None


def random_network(seed, variables, values, constraints, rows, arity=2):
    draw = random.Random(seed)
    space = list(itertools.product(range(values), repeat=arity))
    scopes = draw.sample(list(itertools.combinations(range(variables), arity)), constraints)
    problem = problem_of([range(values)] * variables, [table(scope, draw.sample(space, rows)) for scope in scopes])
    return engine_for(problem).network


def turn(method):
    """The answer, or None after a stop at the first poll."""
    method.engine.budget.armed = True
    with contextlib.suppress(Stopped):
        return method.run()


SATISFIABLE_SHAPE = 24, 8, 100, 41


@pytest.mark.parametrize("options", [SearchOptions(), SearchOptions(order="dom/chs", branching="d-way")])
@pytest.mark.parametrize("shape", [SATISFIABLE_SHAPE, (26, 10, 130, 65), (18, 6, 40, 100, 3)])
@pytest.mark.parametrize("seed", range(6))
def test_turns_lose_nothing_and_end_in_the_minimal_network(seed, shape, options):
    network = random_network(seed, *shape)
    whole = Engine(network, Budget())
    satisfiable = per_tuple(whole, SearchOptions()).run()
    assert satisfiable or shape != SATISFIABLE_SHAPE
    domains, tables = network_in(whole)

    engine = Engine(network, Stuttering())
    methods = [all_solutions(engine, options), per_tuple(engine, options)]
    draw, stops = random.Random(seed), 0
    while (answer := turn(draw.choice(methods))) is None:
        stops += 1
        if satisfiable:
            partial_domains, partial_tables = network_in(engine)
            assert all(a <= b for a, b in zip(domains + tables, partial_domains + partial_tables, strict=True))
    assert stops > 0
    assert answer == satisfiable
    assert not satisfiable or network_in(engine) == (domains, tables)


def test_per_tuple_goes_on_with_a_search_that_outlasts_its_turn():
    # Under the first value of the last variable, eight pigeons have seven holes.
    rows = [(one, other, more) for one, other in itertools.permutations(range(8), 2) for more in (0, 1)]
    rows = [row for row in rows if row[2] or 0 not in row[:2]]
    tables = [table((one, other, 8), rows) for one, other in itertools.combinations(range(8), 2)]
    network = engine_for(problem_of([range(8)] * 8 + [range(2)], tables)).network
    alone = per_tuple(Engine(network, Budget()), SearchOptions())
    assert alone.run()

    stopped = per_tuple(Engine(network, Stuttering()), SearchOptions())
    assert turn(stopped) is None
    while turn(stopped) is None:
        assert stopped.nodes < 2 * alone.nodes
    assert network_in(stopped.engine) == network_in(alone.engine)


def test_per_tuple_does_not_search_where_all_solutions_has_been():
    network = random_network(3, 26, 10, 130, 66)
    alone = per_tuple(Engine(network, Budget()), SearchOptions())
    assert alone.run()

    engine = Engine(network, Stuttering())
    first, second = all_solutions(engine, SearchOptions()), per_tuple(engine, SearchOptions())
    while first.search.explored < 0.8:
        assert turn(first) is None
    engine.budget.armed = False
    assert second.run()
    assert second.nodes < alone.nodes / 2
    assert network_in(engine) == network_in(alone.engine)


def pigeons(switches):
    """After a free variable and a switch come eight pigeons. They have seven holes, or eight if the switch is on."""
    rows = [(switch, *holes) for switch in switches for holes in itertools.permutations(range(7 + switch), 2)]
    tables = [table((1, *pair), rows) for pair in itertools.combinations(range(2, 10), 2)]
    return engine_for(problem_of([range(2), switches] + [range(8)] * 8, tables)).network


IN_ORDER = SearchOptions(order="lex")
PIGEON_FAILURES = math.factorial(7)


@pytest.mark.parametrize("methods", [(per_tuple, all_solutions), (all_solutions, per_tuple)])
def test_the_two_share_the_search_for_a_first_solution(methods):
    engine = Engine(pigeons([0]), Stuttering())
    first, second = (method(engine, IN_ORDER) for method in methods)
    while first.search.failures < 0.6 * PIGEON_FAILURES:
        assert turn(first) is None
    engine.budget.armed = False
    assert not second.run()
    assert first.search.failures + second.search.failures == pytest.approx(2 * PIGEON_FAILURES, rel=0.02)


def test_per_tuple_does_not_search_again_where_it_found_no_first_solution():
    minimiser = per_tuple(Engine(pigeons([0, 1]), Budget()), IN_ORDER)
    assert minimiser.run()
    assert minimiser.engine.domain(1).tolist() == [1]
    # Once for the first solution, and under the free variable's other value for that value and for the switch.
    assert minimiser.search.failures == pytest.approx(3 * PIGEON_FAILURES, rel=0.02)


def test_the_failures_of_all_solutions_leave_the_weights_of_per_tuple_alone():
    network = random_network(3, 26, 10, 130, 66)
    heaviest = {}
    for method in per_tuple, all_solutions:
        engine = Engine(network, Budget())
        assert method(engine, SearchOptions()).run()
        heaviest[method] = max(map(View(engine).weight, network.tables()))
    assert heaviest[per_tuple] > heaviest[all_solutions] == 1


def test_all_is_unsettled_before_a_run_and_nothing_after():
    rows = [(0, 1), (1, 2), (2, 0), (2, 2)]
    minimiser = per_tuple(
        engine_for(problem_of([range(3)] * 3, [table((0, 1), rows), table((1, 2), rows)])), SearchOptions()
    )
    assert minimiser.marks.unsettled() == 9 + 8
    assert minimiser.run()
    assert minimiser.marks.unsettled() == 0
