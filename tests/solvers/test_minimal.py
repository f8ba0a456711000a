"""PerTuple and AllSol against the projections of all solutions."""

import contextlib
import itertools
import random

import closures
import pytest
from replay import domains_of
from small_problems import engine_for, problem_of, random_problem, table

from portfolio.solvers.core.budget import Budget, Stopped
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


@pytest.mark.parametrize("seed", range(4))
def test_turns_lose_nothing_and_end_in_the_minimal_network(seed):
    draw = random.Random(seed)
    space = list(itertools.product(range(8), repeat=2))
    scopes = draw.sample(list(itertools.combinations(range(24), 2)), 100)
    problem = problem_of([range(8)] * 24, [table(scope, draw.sample(space, 41)) for scope in scopes])
    whole = engine_for(problem)
    assert per_tuple(whole, SearchOptions()).run()
    domains, tables = network_in(whole)

    engine = type(whole)(whole.network, Stuttering())
    methods = itertools.cycle([all_solutions(engine, SearchOptions()), per_tuple(engine, SearchOptions())])
    engine.budget.armed = True
    stops = 0
    for method in methods:
        with contextlib.suppress(Stopped):
            assert method.run()
            break
        stops += 1
        partial_domains, partial_tables = network_in(engine)
        assert all(a <= b for a, b in zip(domains + tables, partial_domains + partial_tables, strict=True))
    assert stops > 0
    assert network_in(engine) == (domains, tables)


def test_all_is_unsettled_before_a_run_and_nothing_after():
    rows = [(0, 1), (1, 2), (2, 0), (2, 2)]
    minimiser = per_tuple(
        engine_for(problem_of([range(3)] * 3, [table((0, 1), rows), table((1, 2), rows)])), SearchOptions()
    )
    assert minimiser.marks.unsettled() == 9 + 8
    assert minimiser.run()
    assert minimiser.marks.unsettled() == 0
