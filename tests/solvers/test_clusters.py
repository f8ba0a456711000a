"""Consistency along a tree decomposition: queues, bolstering, limits and the choice for each cluster."""

import functools
import itertools

import numpy as np
import pytest
from closures_relational import cluster_fixpoint, join_and_project, rstar_fixpoint
from relational_cases import (
    DIFFERENT,
    EQUAL,
    SEEDS,
    assert_reaches,
    at_least_as_strong,
    colouring,
    cycle,
    dense,
    fixpoint_of,
    state_of,
    tangled,
)
from replay import replay
from small_problems import brute_force, count, engine_for, problem_of, table

from portfolio.solvers.catalogue.registry import build_minimiser, build_propagator, build_solver
from portfolio.solvers.core.budget import Stopped
from portfolio.solvers.core.engine import Engine
from portfolio.solvers.drivers.clusters import advice, cluster_networks
from portfolio.solvers.lowering.network import Forbidden, Network
from portfolio.solvers.search.options import SearchOptions

QUEUES = ["random", "static", "priority", "dynamic"]
cluster_triples = functools.partial(cluster_fixpoint, size=3)


def advising(first, seconds=1e-9, asked=None):
    def adviser(task, network):
        assert task == "minimal"
        if asked is not None:
            asked.append(network)
        return [(first, seconds), ("allsol" if first == "pertuple" else "pertuple", 2 * seconds)]

    return adviser


def built(problem, spec, adviser=None):
    engine = engine_for(problem)
    engine.adviser = adviser
    return build_propagator(spec, engine)


@pytest.mark.parametrize("queue", QUEUES)
def test_every_queue_and_method_reaches_the_same_tuples(queue):
    for method in ("pertuple", "allsol", "perfb", "allsolfb"):
        assert_reaches(f"clusters({method}, queue={queue})", cluster_fixpoint)
    assert_reaches(f"clusters(rstar(m=3), queue={queue})", cluster_triples)


def test_the_queues_visit_in_different_orders():
    def visits(queue):
        # Few problems make a cluster dirty twice in one sweep, which is all that tells the last two apart.
        drivers = {seed: built(tangled(seed, 80), f"clusters(perfb, queue={queue})") for seed in range(30, 40)}
        return tuple(driver.visits for seed, driver in drivers.items() for _ in replay(driver, seed))

    assert len(set(map(visits, QUEUES))) == 4


@pytest.mark.parametrize("size", [2, 3])
def test_projections_restore_the_global_property_up_to_three_tables(size):
    assert_reaches(f"clusters(rstar(m={size}), bolster=projection)", functools.partial(rstar_fixpoint, size=size))


def test_the_order_of_strength_holds_and_each_step_is_strict():
    bolstered = [f"clusters(perfb, bolster={kind})" for kind in ("none", "projection", "binary", "clique")]
    chains = [
        ["ct", "clusters(rstar(m=2))", "clusters(rstar(m=3))", "clusters(rstar(m=4))", *bolstered, "perfb"],
        ["clusters(rstar(m=4))", "clusters(rstar(m=4), bolster=projection)", "rstar(m=4)"],
    ]
    problems = [
        *map(tangled, SEEDS),
        *map(dense, range(3)),
        cycle(4),
        colouring(5, 4),
        parity_across_a_triangle(),
        diagonals_across_a_square(),
    ]
    for weaker, stronger in itertools.chain.from_iterable(map(itertools.pairwise, chains)):
        pairs = [(fixpoint_of(problem, weaker), fixpoint_of(problem, stronger)) for problem in problems]
        assert all(at_least_as_strong(strong, weak) for weak, strong in pairs), (weaker, stronger)
        assert any(weak != strong for weak, strong in pairs), (weaker, stronger)


def two_sides(separator_size, one_side, other_side):
    """A ring of loose tables on the separator. Each side has a hub, whose values list the assignments it allows."""
    ring = [[2 + place, 2 + (place + 1) % separator_size] for place in range(separator_size)]
    tables = [table(edge, [[2, 2]], supports=False) for edge in ring]
    for hub, allowed in enumerate((one_side, other_side)):
        for place in range(separator_size):
            tables.append(table([2 + place, hub], [[values[place], value] for value, values in enumerate(allowed)]))
    return problem_of([range(len(one_side)), range(len(other_side))] + [range(3)] * separator_size, tables)


def parity_across_a_triangle():
    triples = list(itertools.product(range(2), repeat=3))
    return two_sides(3, *([each for each in triples if sum(each) % 2 == parity] for parity in (0, 1)))


def diagonals_across_a_square():
    quadruples = list(itertools.product(range(2), repeat=4))
    same = [each for each in quadruples if each[0] == each[2] and each[1] == each[3]]
    opposite = [each for each in quadruples if each[0] != each[2] and each[1] != each[3]]
    return two_sides(4, same, opposite)


def test_binary_relations_carry_what_projections_cannot():
    problem = diagonals_across_a_square()
    assert fixpoint_of(problem, "clusters(perfb, bolster=projection)") is not None
    assert fixpoint_of(problem, "clusters(perfb, bolster=binary)") is None
    assert fixpoint_of(problem, "clusters(perfb, bolster=clique)") is None


def test_cliques_carry_what_binary_relations_cannot_unless_they_pass_the_cap():
    problem = parity_across_a_triangle()
    assert fixpoint_of(problem, "clusters(perfb, bolster=binary)") is not None
    assert fixpoint_of(problem, "clusters(perfb, bolster=clique)") is None
    assert fixpoint_of(problem, "clusters(perfb, bolster=clique, cap=7)") is not None


def test_added_relations_stay_private_and_lose_no_solution():
    for problem in map(tangled, SEEDS):
        assert built(problem, "clusters(perfb, bolster=clique)").learned() == []
        assert count(problem, "clusters(perfb, bolster=clique)") == count(problem)


def test_tables_in_different_clusters_meet_only_through_bolstering():
    padded = [[[*pair, private] for pair in pairs for private in (0, 1)] for pairs in (EQUAL, DIFFERENT)]
    problem = problem_of([[0, 1]] * 4, [table([0, 1, 2], padded[0]), table([0, 1, 3], padded[1])])
    assert fixpoint_of(problem, "clusters(perfb)") is not None
    assert fixpoint_of(problem, "clusters(perfb, bolster=projection)") is None


def test_a_costly_decomposition_falls_back_to_gac():
    assert fixpoint_of(colouring(5, 4), "clusters(perfb)") is None
    assert fixpoint_of(colouring(5, 4), "clusters(perfb, max_work=1)") == fixpoint_of(colouring(5, 4), "ct")


@pytest.mark.parametrize("algorithm", ["perfb", "clusters(perfb, limit=1000000)"])
def test_a_cluster_past_its_limit_is_put_off_or_skipped(algorithm):
    for overrun, refutes in (("defer", True), ("skip", False)):
        driver = built(colouring(8, 7), f"clusters({algorithm}, limit=5000, overrun={overrun})")
        assert driver.run()
        assert driver.overruns == 1
        for variable in range(4):
            driver.engine.assign(variable, variable)
        assert driver.run() != refutes
        assert driver.overruns == 1


@pytest.mark.parametrize(
    "spec", ["clusters(perfb, limit=1000000000000)", "clusters(auto)", "clusters(perfb, bolster=clique)"]
)
def test_the_budget_stops_a_cluster(spec):
    driver = built(parity_across_a_triangle() if "clique" in spec else colouring(9, 8), spec)
    driver.engine.budget.stop("interrupt")
    with pytest.raises(Stopped, match="interrupt"):
        driver.run()


@pytest.mark.parametrize("adviser", [None, advising("pertuple"), advising("allsol")])
def test_any_advice_reaches_cluster_minimality(adviser):
    assert_reaches("clusters(auto, trial=0)", cluster_fixpoint, adviser)


def test_the_adviser_is_asked_rarely_and_never_about_an_easy_cluster():
    for trial, least, most in ((0, 2, 6), (10**6, 0, 0)):
        asked = []
        engine = engine_for(colouring(5, 6))
        engine.adviser = advising("allsol", asked=asked)
        assert build_solver(f"clusters(auto, trial={trial})", engine, SearchOptions()).count() == 720
        assert least <= len(asked) <= most


def test_a_cluster_predicted_too_costly_is_put_off_until_it_shrinks():
    def adviser(task, network):
        return [("pertuple", 1e6 if network.domains[-1].size > 3 else 1e-6)]

    for overrun, refutes in (("defer", True), ("skip", False)):
        driver = built(colouring(8, 7), f"clusters(auto, trial=0, overrun={overrun})", adviser)
        assert driver.run()
        driver.engine.push()
        for variable in range(4):
            driver.engine.assign(variable, variable)
        assert driver.run() != refutes


def test_the_runner_up_takes_over_on_the_same_engine(monkeypatch):
    engines = []

    class Stuck:
        def __init__(self, engine, options):
            engines.append(engine)

        def run(self):
            while True:
                engines[0].budget.check()

    def runner_up(engine, options):
        engines.append(engine)
        return advice.per_tuple(engine, options)

    monkeypatch.setattr(advice, "BACK_ENDS", {"allsol": Stuck, "pertuple": runner_up})
    assert not built(colouring(5, 4), "clusters(auto, trial=0)", advising("allsol")).run()
    assert len(engines) == 2
    assert engines[0] is engines[1]


def test_an_advisers_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        built(colouring(5, 4), "clusters(auto, trial=0)", lambda *_: 1 / 0).run()


@pytest.mark.parametrize(
    "spec", ["clusters(auto)", "clusters(perfb, bolster=clique)", "clusters(perfb, limit=100, overrun=skip)"]
)
def test_the_minimiser_is_exact(spec):
    for problem in map(tangled, SEEDS):
        engine = engine_for(problem)
        expected = join_and_project(engine.network, state_of(engine)[0], [engine.network.tables()])
        assert build_minimiser(spec, engine, SearchOptions()).run() == (expected is not None)
        assert expected is None or state_of(engine) == expected


@pytest.mark.parametrize(
    "spec", ["clusters(auto, trial=0)", "clusters(perfb, bolster=clique)", "clusters(rnic, limit=3000)"]
)
def test_constraints_that_are_not_tables_are_enforced(spec):
    for problem in map(tangled, SEEDS):
        tables = engine_for(problem).network
        forbidden = Forbidden((0, 2, 4), np.array([[0, 0, 0], [1, 1, 1], [2, 2, 2]], dtype=np.int32))
        engine = Engine(Network(tables.domains, [forbidden, *tables.constraints]))
        expected = sum(not values[0] == values[2] == values[4] for values in brute_force(problem))
        assert build_solver(spec, engine, SearchOptions()).count() == expected


def test_cluster_networks_are_snapshots_of_the_live_tuples():
    rows = list(itertools.permutations(range(3), 2))
    edges = [[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [2, 4], [4, 5]]
    engine = engine_for(problem_of([range(3)] * 6, [table(edge, rows) for edge in edges]))
    engine.assign(0, 0)
    sizes = {
        tuple(variables): [constraint.relation.count for constraint in network.constraints]
        for _, variables, network in cluster_networks(engine)
    }
    assert sizes == {(0, 1, 2): [2, 6, 2], (2, 3, 4): [6, 6, 6]}
