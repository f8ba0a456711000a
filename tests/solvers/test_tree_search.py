"""BTD and WitnessBTD: answers under every propagator, the caches, stops, and the minimal network."""

import functools
import itertools
import os

import pytest
from small_problems import all_solutions, brute_force, count, engine_for, problem_of, random_problem, table
from sparse_problems import colouring, interruptible, tree_of_clusters

from portfolio.solvers.catalogue.registry import algorithms, build_minimiser, build_solver, resolve
from portfolio.solvers.core.budget import Stopped
from portfolio.solvers.errors import UnsupportedError
from portfolio.solvers.search.options import SearchOptions
from portfolio.solvers.search.tree import solver as tree_solver
from portfolio.solvers.search.tree import walk
from portfolio.solvers.search.tree.minimal import Messages
from portfolio.solvers.search.tree.walk import TreeOptions

SPECS = [spec for algorithm in algorithms() for spec, _ in algorithm.checks]
SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "24")))


@functools.cache
def case(seed):
    problem = tree_of_clusters(seed) if seed % 4 else random_problem(seed)
    return problem, brute_force(problem)


def parity_ladder(length):
    """Dubois's formula: a ring of parity constraints with rungs, one of them negated."""
    ring = 2 * length
    scopes = [(place, (place + 1) % ring, ring + min(place, ring - 1 - place)) for place in range(ring)]
    rows = [[row for row in itertools.product((0, 1), repeat=3) if sum(row) % 2 == odd] for odd in (0, 1)]
    return problem_of([(0, 1)] * (3 * length), [table(scope, rows[scope[0] == 0]) for scope in scopes])


def strip(length, width):
    """Each vertex is joined to the `width` before it."""
    return [(one, other) for other in range(length) for one in range(max(0, other - width), other)]


def run_to_the_end(engine, step, period):
    """Returns the answer and the number of stops."""
    engine.budget.interrupt_after(period)
    for stops in itertools.count():
        try:
            return step(), stops
        except Stopped:
            assert engine.depth == 0
            engine.budget.interrupt_after(period * (stops + 2))
    raise AssertionError


def remains(engine):
    network = engine.network
    return (
        [set(engine.domain(variable).tolist()) for variable in range(len(network.domains))],
        [set(map(tuple, network.relation(each).tuples[engine.live_rows(each)].tolist())) for each in network.tables()],
    )


def projections(network, solutions):
    indexes = [{value: index for index, value in enumerate(domain)} for domain in network.domains]
    rows = [[index[value] for index, value in zip(indexes, each, strict=True)] for each in solutions]
    return (
        [set(column) for column in zip(*rows, strict=True)],
        [{tuple(row[variable] for variable in scope) for row in rows} for scope in network.scopes],
    )


@pytest.mark.parametrize("spec", SPECS)
def test_both_counters_equal_brute_force_under_every_propagator(spec):
    for seed in SEEDS[: len(SEEDS) // 4]:
        problem, expected = case(seed)
        assert count(problem, f"btd({spec})") == len(expected), f"seed {seed}"
        assert count(problem, f"witness-btd({spec})") == len(expected), f"seed {seed}"


@pytest.mark.parametrize(
    ("spec", "options"),
    [
        ("btd", {}),
        ("btd(pw-ct)", {"branching": "d-way", "values": "random"}),
        ("btd(cache=0)", {"order": "lex"}),
        ("btd(pw-ct, cache=0.0005)", {"order": "dom/ddeg", "last_conflict": True}),
        ("witness-btd(cache=0.0005, separator=1)", {"values": "saved", "restarts": "luby"}),
        ("witness-btd(separator=0)", {"order": "brelaz", "branching": "d-way"}),
    ],
)
def test_options_change_no_answer(spec, options):
    for seed in SEEDS:
        problem, expected = case(seed)
        assert all_solutions(problem, spec, **options) == expected, f"seed {seed}"
        assert count(problem, spec, **options) == len(expected), f"seed {seed}"


@pytest.mark.parametrize("name", ["btd", "witness-btd"])
def test_a_failure_in_another_subtree_poisons_no_cache(name, monkeypatch):
    # The weak arm lets a hopeless subtree pass, and the strong one then fails on it while another is being searched.
    spec = f"{name}(bandit(backcheck, pertuple))"
    problems = [tree_of_clusters(seed, 18) for seed in (14, 29, 30, 40, 54, 58)]
    expected = [count(problem, "btd") for problem in problems]
    assert [count(problem, spec) for problem in problems] == expected
    monkeypatch.setattr(walk, "resolve", lambda spec: (resolve(spec)[0]._replace(local=True), {}))
    assert [count(problem, spec) for problem in problems] != expected


def test_turns_with_plain_search_change_no_answer(monkeypatch):
    monkeypatch.setattr(walk, "FIRST_TURN", 1)
    monkeypatch.setattr(walk, "FAILURES_PER_CLUSTER", 0)
    plain_nodes = 0
    for seed in SEEDS:
        problem, expected = case(seed)
        assert all_solutions(problem, "btd(backcheck)") == expected, f"seed {seed}"
        if engine := engine_for(problem):
            solver = build_solver("btd(backcheck)", engine, SearchOptions())
            assert solver.count() == len(expected), f"seed {seed}"
            plain_nodes += solver.statistics().get("plain_nodes", 0)
    assert plain_nodes > 0


@pytest.mark.parametrize("spec", ["btd", "btd(pw-ct)"])
def test_parity_ladders_take_linearly_many_nodes(spec):
    for length in (10, 100, 400):
        solver = build_solver(spec, engine_for(parity_ladder(length)), SearchOptions())
        assert solver.solve() is None
        assert solver.nodes <= 20 * length


@pytest.mark.parametrize("spec", ["btd", "witness-btd", "btd(cache=0.03)"])
def test_counts_have_any_size(spec):
    assert count(colouring(strip(120, 2), 5), spec) == 5 * 4 * 3**118


def test_depth_is_not_bound_by_the_stack():
    problem = colouring(strip(5000, 1), 3)
    assert count(problem, "btd") == 3 * 2**4999
    solution = build_solver("btd", engine_for(problem), SearchOptions()).solve()
    assert (solution[1:] != solution[:-1]).all()


def test_free_variables_are_not_enumerated():
    problem = problem_of([range(100_000)] * 5 + [range(2)] * 2, [table((5, 6), [(0, 1), (1, 0)])])
    solver = build_solver("btd", engine_for(problem), SearchOptions())
    assert solver.count() == 2 * 100_000**5
    assert solver.nodes < 10


def test_a_full_cache_makes_room():
    solver = build_solver("btd(cache=0.004)", engine_for(colouring(strip(14, 2), 5)), SearchOptions())
    assert solver.count() == 5 * 4 * 3**12
    assert solver.statistics()["cache_evictions"] > 0


@pytest.mark.parametrize("spec", ["btd", "witness-btd"])
def test_a_stopped_count_is_a_lower_bound(spec):
    problem, exact, bounds = colouring(strip(24, 3), 7), 7 * 6 * 5 * 4**21, []
    for period in range(1, 10_000, 15):
        engine = interruptible(problem)
        solver = build_solver(spec, engine, SearchOptions())
        engine.budget.interrupt_after(period)
        try:
            assert solver.count() == exact
            break
        except Stopped:
            bounds.append(solver.counted)
    assert bounds == sorted(bounds)
    assert exact // 100 < bounds[-1] < exact


@pytest.mark.parametrize("colours", [7, 8])
def test_a_stopped_solve_goes_on_and_moves_its_root_to_the_hard_part(colours):
    clique = itertools.combinations(range(40, 48), 2)
    loose = [(one, other) for one, other in itertools.product(range(20), range(20, 40))]
    edges = [*loose, (0, 40), (1, 41), *clique]
    engine = interruptible(colouring(edges, colours))
    solver = build_solver("btd", engine, SearchOptions())
    solution, stops = run_to_the_end(engine, solver.solve, 1)
    assert stops > 0
    if colours == 7:
        assert solution is None
        assert solver.statistics()["root_moves"] > 0
    else:
        assert all(solution[one] != solution[other] for one, other in edges)


def test_plain_search_takes_over_when_the_decomposition_is_too_costly(monkeypatch):
    monkeypatch.setattr(tree_solver, "tree_for", functools.partial(walk.tree_for, max_work=1))
    solver = build_solver("btd", engine_for(colouring(strip(6, 2), 4)), SearchOptions())
    assert solver.count() == 4 * 3 * 2**4
    assert "clusters" not in solver.statistics()


@pytest.mark.parametrize("spec", ["btd", "btd(pw-ct)", "btd(cache=0)", "btd(separator=1)", "btd(work=150)"])
def test_the_minimal_network_is_the_projection_of_the_solutions(spec):
    gave_up = 0
    for seed in SEEDS:
        problem, expected = case(seed)
        if engine := engine_for(problem):
            minimiser = build_minimiser(spec, engine, SearchOptions())
            assert minimiser.run() == bool(expected), f"seed {seed}"
            assert not expected or remains(engine) == projections(engine.network, expected), f"seed {seed}"
            gave_up += minimiser.statistics()["gave_up"]
    assert (gave_up > 0) == ("work" in spec)


def test_a_stopped_minimiser_goes_on():
    # Vertices 0 and 5 share a clique of all the other colours, so they agree; the table on them does not know it.
    edges = [*strip(6, 4), *[(one + 5, other + 5) for one, other in strip(60, 3)]]
    problem = colouring(edges, 5)
    problem = problem_of([range(5)] * 65, [*problem.constraints, table((0, 5), [(0, 1)], supports=False)])
    engine = interruptible(problem)
    minimiser = build_minimiser("btd", engine, SearchOptions())
    satisfiable, stops = run_to_the_end(engine, minimiser.run, 20)
    assert satisfiable
    assert stops > 0
    assert not minimiser.statistics()["gave_up"]
    assert [len(rows) for rows in remains(engine)[1]] == [20] * len(edges) + [5]


def test_without_the_fallback_too_much_work_is_unsupported():
    engine = engine_for(colouring(strip(30, 3), 7))
    with pytest.raises(UnsupportedError, match="need more work"):
        build_minimiser("btd(work=20000, fallback=false)", engine, SearchOptions()).run()


def test_the_attempt_gives_up_within_its_work_and_loses_nothing():
    problem = colouring(strip(30, 3), 7)
    engine = engine_for(problem)
    before = remains(engine)
    assert Messages(engine, SearchOptions(), TreeOptions("ct"), 20_000).run() is None
    assert engine.depth == 0
    assert engine.calls < 30_000
    assert remains(engine) == before
    assert Messages(engine, SearchOptions(), TreeOptions("ct"), 10**8).run() is True
    assert remains(engine) == before
