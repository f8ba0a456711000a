import threading

import pytest
from small_problems import random_problem

import portfolio


def medium(seed):
    """Too long for the first run alone. Both statuses occur."""
    return portfolio.generate("model-b", seed=seed, variables=28, values=12, density=0.4, tightness=0.305 + seed / 200)


@pytest.mark.parametrize("algorithm", ["auto", "pertuple", "allsol", "btd"])
def test_shared_work_gives_the_same_minimal_network(algorithm):
    statuses = set()
    for problem in [*map(random_problem, range(25)), *map(medium, range(5, 9))]:
        alone = portfolio.minimal(problem, algorithm="pertuple")
        shared = portfolio.minimal(problem, algorithm=algorithm, jobs=3)
        assert (shared.status, shared.domains, shared.tuples) == (alone.status, alone.domains, alone.tuples)
        statuses.add(alone.status)
    assert statuses == {"SAT", "UNSAT"}


@pytest.mark.parametrize("algorithm", ["auto", "pw-ct"])
def test_a_race_gives_the_same_status(algorithm):
    for problem in [portfolio.generate("pigeonhole", pigeons=9), *map(medium, range(4, 9))]:
        assert portfolio.solve(problem, algorithm=algorithm, jobs=3).status == portfolio.solve(problem).status


@pytest.mark.parametrize("task", [portfolio.solve, portfolio.minimal])
def test_a_stop_ends_every_thread(task):
    before = threading.active_count()
    result = task(portfolio.generate("model-b", variables=80, values=30, tightness=0.25), jobs=2, timeout=1)
    assert (result.stopped_by, threading.active_count()) == ("time", before)
