"""Threads that pass their refutations on to each other still leave exactly the tuples of the solutions."""

import pytest

import portfolio
from portfolio.solvers import Budget, Engine, SearchOptions, SharedMinimiser, build_minimiser, normalise


def left_in(engine):
    return [sorted(engine.live_rows(number).tolist()) for number in range(len(engine.network.constraints))]


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("life", {"size": 5, "satisfiable": True}),
        ("subgraph", {"pattern": 11, "target": 30, "target_density": 0.36}),
        ("join", {"variables": 16, "values": 12, "arity": 3, "constraints": 32, "rows": 20, "dangling": 250}),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_threads_agree_with_one_enumeration(family, parameters, seed):
    network = normalise(portfolio.generate(family, seed=seed, **parameters))
    alone, together = Engine(network, Budget()), Engine(network, Budget())
    before = left_in(alone)
    assert build_minimiser("allsol", alone, SearchOptions()).run()
    assert SharedMinimiser(together, "pertuple", SearchOptions(), 3).run()
    assert left_in(together) == left_in(alone) != before
