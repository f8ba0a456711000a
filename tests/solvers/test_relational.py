"""Relational consistency, tuple for tuple against join and project, and the order of strength."""

import functools
import itertools

import pytest
from closures_relational import join_and_project, rnic_fixpoint, rstar_fixpoint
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
from small_problems import brute_force, count, engine_for, problem_of, table

from portfolio.solvers.catalogue.registry import build_minimiser, build_propagator, build_solver
from portfolio.solvers.core.budget import Budget, Stopped
from portfolio.solvers.core.engine import Engine
from portfolio.solvers.errors import UsageError
from portfolio.solvers.lowering.network import Forbidden, Network
from portfolio.solvers.problem.domain import Domain
from portfolio.solvers.search.options import SearchOptions
from portfolio.solvers.structure import connected_subsets, minimal_dual, small_components

METHODS = [
    "pertuple",
    "pertuple, supports=none",
    "pertuple, supports=all",
    "allsol",
    "allsol, supports=all",
    "perfb",
    "perfb, supports=none, root_only=true",
    "allsolfb",
    "allsolfb, root_only=true",
]


def whole(network, domains):
    return join_and_project(network, domains, [range(len(network.scopes))])


def weak_three(network, domains):
    graph = minimal_dual(network.scopes)
    return join_and_project(network, domains, [*connected_subsets(graph, 3).tolist(), *small_components(graph, 3)])


rstar_three = functools.partial(rstar_fixpoint, size=3)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_reaches_the_same_tuples(method):
    name, _, options = method.partition(", ")
    assert_reaches(f"{name}({options})", whole)
    assert_reaches(f"rstar(m=3, by={method})", rstar_three)
    assert_reaches(f"rstar(m=3, weak=true, by={method})", weak_three)
    assert_reaches(f"rnic(by={method})", rnic_fixpoint)


def test_the_order_of_strength_holds_and_each_step_is_strict():
    chains = [
        ["ct", "rstar(m=2)", "rstar(m=3, weak=true)", "rstar(m=3)", "rstar(m=4)", "perfb"],
        ["rstar(m=3, weak=true)", "rstar(m=4, weak=true)", "rstar(m=4)"],
        ["rstar(m=2)", "rnic(weak=true)", "rnic", "rnic(triangulated=true)", "perfb"],
    ]
    problems = [*map(tangled, SEEDS), *map(dense, range(3)), cycle(4), cycle(5)]
    for weaker, stronger in itertools.chain.from_iterable(map(itertools.pairwise, chains)):
        pairs = [(fixpoint_of(problem, weaker), fixpoint_of(problem, stronger)) for problem in problems]
        assert all(at_least_as_strong(strong, weak) for weak, strong in pairs), (weaker, stronger)
        assert any(weak != strong for weak, strong in pairs), (weaker, stronger)


def test_pairs_give_pairwise_consistency_on_any_dual_graph():
    for problem in map(tangled, SEEDS):
        expected = fixpoint_of(problem, "pw-ct")
        assert fixpoint_of(problem, "rstar(m=2)") == fixpoint_of(problem, "rstar(m=2, weak=true)") == expected


@pytest.mark.parametrize("length", [3, 4, 5, 6])
def test_an_odd_cycle_needs_all_its_tables(length):
    assert fixpoint_of(cycle(length), f"rstar(m={length - 1})") is not None
    assert fixpoint_of(cycle(length), f"rstar(m={length})") is None


def test_a_component_smaller_than_m_is_still_filtered():
    triangle = [table(scope, DIFFERENT) for scope in ([0, 1], [1, 2], [0, 2])]
    chain = [table([variable, variable + 1], EQUAL) for variable in range(3, 9)]
    assert fixpoint_of(problem_of([[0, 1]] * 10, triangle + chain), "rstar(m=5)") is None


def test_maintained_minimality_never_fails():
    for problem in filter(brute_force, map(tangled, SEEDS)):
        solver = build_solver("allsolfb", engine_for(problem), SearchOptions())
        assert solver.count() == len(brute_force(problem))
        assert solver.statistics()["failures"] == 0


@pytest.mark.parametrize(("plain", "blocked"), [("pertuple", "perfb"), ("allsol", "allsolfb")])
def test_blocks_spare_the_subtrees_of_tuples_that_differ_only_in_private(plain, blocked):
    scopes = [[0, 1, 3], [1, 2, 4], [0, 2, 5]]
    rows = [[*pair, private] for pair in DIFFERENT for private in range(9)]
    problem = problem_of([[0, 1]] * 3 + [range(9)] * 3, [table(scope, rows) for scope in scopes])
    nodes = []
    for spec in (blocked, f"{blocked}(root_only=true)", plain):
        propagator = build_propagator(spec, engine_for(problem))
        assert not propagator.run()
        nodes.append(propagator.search.nodes)
    assert nodes[0] < nodes[1] < nodes[2]


def test_stored_supports_spare_searches():
    nodes = {}
    for supports in ("none", "one", "all"):
        propagator = build_propagator(f"pertuple(supports={supports})", engine_for(colouring(4, 5)))
        search = SearchOptions(order="lex").backtracking(propagator)
        search.exhaust()
        assert search.solutions == 120
        nodes[supports] = propagator.search.nodes
    assert nodes["all"] < nodes["one"] < nodes["none"]


def test_tables_too_wide_for_masks():
    size = 6000
    shifts = {(0, 1): 1, (1, 2): 1}
    tables = [table(scope, [[value, value + shift] for value in range(size)]) for scope, shift in shifts.items()]
    tables.append(table([0, 2], [[value, value + 2 + value % 2] for value in range(size)]))
    problem = problem_of([range(size)] * 3, tables)
    engine = engine_for(problem)
    assert not engine.network.relation(0).masks_fit
    assert build_propagator("perfb", engine).run()
    assert engine.domain(0).tolist() == list(range(0, size - 2, 2))


@pytest.mark.parametrize("spec", ["rstar(m=3, weak=true)", "rnic(weak=true)"])
def test_deep_search_agrees_with_gac(spec):
    assert count(colouring(6, 6), spec) == 720
    assert build_solver(spec, engine_for(colouring(7, 6)), SearchOptions(restarts="luby")).solve() is None


@pytest.mark.parametrize("spec", ["perfb", "allsolfb", "allsolfb(root_only=true)", "pertuple", "allsol"])
def test_minimisers_are_exact(spec):
    for problem in map(tangled, SEEDS):
        engine = engine_for(problem)
        expected = whole(engine.network, state_of(engine)[0])
        assert build_minimiser(spec, engine, SearchOptions()).run() == (expected is not None)
        assert expected is None or state_of(engine) == expected


@pytest.mark.parametrize("spec", ["perfb", "allsolfb"])
def test_minimisers_take_in_constraints_that_are_not_tables(spec):
    tables = engine_for(colouring(3, 3)).network
    rows = tables.relation(0).tuples
    first_is_not_zero = Forbidden((0, 1), rows[rows[:, 0] == 0])
    engine = Engine(Network([Domain.of(range(3))] * 3, [*tables.constraints, first_is_not_zero]))
    assert build_minimiser(spec, engine, SearchOptions()).run()
    assert engine.domain(0).tolist() == [1, 2]
    assert len(engine.live_rows(2)) == 4


class Impatient(Budget):
    """Ends a slice at every poll."""

    slicing = False

    def spent(self):
        return "slice" if self.slicing else None


@pytest.mark.parametrize(("spec", "colours"), [("perfb", 7), ("perfb", 20), ("allsolfb", 7), ("allsolfb", 8)])
def test_a_stopped_minimiser_goes_on_from_the_same_node(spec, colours):
    network = engine_for(colouring(8, colours)).network
    patient, engine = Engine(network), Engine(network, Impatient())
    whole_run, minimiser = (build_minimiser(spec, each, SearchOptions()) for each in (patient, engine))
    engine.budget.slicing = True
    stops, satisfiable = 0, None
    while satisfiable is None:
        try:
            satisfiable = minimiser.run()
        except Stopped:
            stops += 1
            assert stops < 10_000
    assert stops > 0
    assert satisfiable == whole_run.run() == (colours >= 8)
    assert minimiser.nodes == whole_run.nodes
    assert not satisfiable or state_of(engine) == state_of(patient)


def test_root_only_needs_blocks():
    with pytest.raises(UsageError, match="root_only applies to perfb"):
        build_propagator("rstar(by=pertuple, root_only=true)", engine_for(cycle(3)))
