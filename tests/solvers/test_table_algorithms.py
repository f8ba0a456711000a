"""The classic GAC algorithms, and pairwise consistency on stored blocks."""

import functools
import random

import closures
import pytest
from replay import domains_of, replay
from small_problems import problem_of, table
from table_problems import filtered, overlapping_tables, searched, where, within

from portfolio.solvers import Budget, Engine, SearchOptions, UnsupportedError, build_propagator, build_solver, normalise
from portfolio.solvers.core.propagator import Fixpoint
from portfolio.solvers.pairwise.blocks import Blocks
from portfolio.solvers.pairwise.links import pair_links
from portfolio.solvers.structure import subscopes

GAC = ["str1", "str2", "str3", "strbit", "gac3rm", "gac2001", "gac2001(lex)", "gac2001(weighted)", "hidden"]
PAIRWISE = [
    *("pw-ac", "pw-ac(minimal)", "pw-ac2", "pw-ac2(full)", "pw-ac2(ct=true)", "pw-ac2(full, ct=true)"),
    *("estr1", "estr2", "estr2(dual=minimal)", "double", "double(links=minimal)"),
]
WEAK = ["estr1(weak=true)", "estr2(weak=true)", "estr2(weak=true, dual=minimal)"]
DEEP = overlapping_tables(1, variables=16, size=4, tables=18, arities=(4,), looseness=0.42)


@functools.cache
def pairwise_rows(network, domains):
    tables = closures.pairwise_tables(network, domains)
    return [[list(row.values()) for row in rows] for rows in tables] if all(tables) else None


@pytest.mark.parametrize("spec", [*PAIRWISE, "dual"])
def test_live_tuples_are_those_of_the_naive_semijoins(spec):
    for seed in range(12):
        network = overlapping_tables(seed)
        engine = Engine(network)
        for before, after in replay(build_propagator(spec, engine), seed):
            live = after and [network.relation(n).tuples[engine.live_rows(n)].tolist() for n in network.tables()]
            assert live == pairwise_rows(network, tuple(map(frozenset, before))), f"seed {seed}"


@pytest.mark.parametrize("spec", [*WEAK, "maxrpwc"])
def test_the_weaker_forms_lie_strictly_between_gac_and_pairwise_consistency(spec):
    above_gac = below_pairwise = False
    for seed in range(12):
        network = overlapping_tables(seed)
        for before, after in replay(build_propagator(spec, Engine(network)), seed):
            weakest, strongest = Engine(network), Engine(network)
            bounds = []
            for engine, other in ((weakest, "ct"), (strongest, "pw-ct")):
                for variable, domain in enumerate(before):
                    for value in set(range(3)) - domain:
                        engine.remove(variable, value)
                bounds.append(domains_of(engine) if build_propagator(other, engine).run() else None)
            assert within(after, bounds[0]) and within(bounds[1], after), f"seed {seed}"
            above_gac |= after != bounds[0]
            below_pairwise |= after != bounds[1]
    assert above_gac and below_pairwise


@pytest.mark.parametrize(("spec", "twin"), [*((s, "ct") for s in GAC), *((s, "pw-ct") for s in PAIRWISE)])
def test_deep_searches_on_tables_of_several_words_walk_the_same_tree(spec, twin):
    expected = searched(DEEP, twin, order="lex")
    assert expected[0] > 0 and expected[1] > 500
    assert searched(DEEP, spec, order="lex") == expected


@pytest.mark.parametrize("spec", [*GAC, *PAIRWISE, *WEAK, "maxrpwc"])
def test_restarts_lose_nothing(spec):
    network = overlapping_tables(10, variables=20, size=4, tables=34, arities=(4,), looseness=0.48)
    solver = build_solver(spec, Engine(network), SearchOptions(restarts="luby"))
    # A pause goes back to the root and records nogoods, as a restart does.
    for failures in range(2, 12, 2):
        solver.search.failure_limit = failures
        assert solver.search.next_solution() is None
    solver.search.failure_limit = 2**62
    assert solver.count() == searched(network, "ct")[0] > 0


@pytest.mark.parametrize(("spec", "twin"), [*((s, "ct(false)") for s in GAC), *((s, "pw-ct") for s in PAIRWISE)])
def test_tuples_deleted_by_others_are_heard(spec, twin):
    def walk(spec, seed):
        engine, draw = Engine(overlapping_tables(seed)), random.Random(seed)
        propagator = build_propagator(spec, engine)
        for _ in range(12):
            engine.push()
            number = draw.randrange(7)
            rows = engine.live_rows(number).tolist()
            for row in draw.sample(rows, len(rows) * 2 // 3):
                engine.delete(number, row)
            consistent = propagator.run()
            yield consistent and domains_of(engine)
            if not consistent or draw.random() < 0.2:
                engine.pop()

    for seed in range(4):
        assert list(walk(spec, seed)) == list(walk(twin, seed)), f"seed {seed}"


@pytest.mark.parametrize("spec", GAC)
def test_sharing_tables_with_a_pairwise_algorithm_gives_its_fixpoint(spec):
    engine = Engine(DEEP)
    both = Fixpoint(engine, [build_propagator(spec, engine), build_propagator("pw-ac2", engine)])
    search = SearchOptions(order="lex").backtracking(both)
    search.exhaust()
    assert (search.solutions, search.nodes) == searched(DEEP, "pw-ct", order="lex")


def test_maxrpwc_deletes_values_but_no_tuples():
    domains = [range(3), range(2), range(2), range(2)]
    problem = problem_of(
        domains,
        [
            where((0, 1, 2), domains, lambda a, b, c: a == 2 or (b == c) == a),
            where((1, 2, 3), domains, lambda b, c, d: b == c),
        ],
    )
    assert filtered(problem, "ct")[0] == {0, 1, 2}
    for spec, tuples in (("maxrpwc", 6), ("pw-ac", 4)):
        engine = Engine(normalise(problem))
        assert build_propagator(spec, engine).run()
        assert (domains_of(engine)[0], len(engine.live_rows(0))) == ({1, 2}, tuples)


def test_a_subscope_is_partitioned_once_for_each_table_and_a_pair_once_for_each_neighbour():
    rows = [(a, b, a ^ b) for a in range(2) for b in range(2)]
    network = normalise(problem_of([range(2)] * 7, [table((0, 1, 2 + each), rows) for each in range(5)]))
    links = [
        subscopes(network.scopes),
        pair_links(network.scopes, Budget(), minimal=True, trivial=True),
        pair_links(network.scopes, Budget(), minimal=False, trivial=True),
    ]
    assert [Blocks(Engine(network), range(5), each).block_count for each in links] == [4 * 5, 4 * 2 * 4, 4 * 2 * 10]


def test_blocks_that_would_not_fit_are_refused_with_their_size():
    shared = table((0, 1, 2), [(a, b, c) for a in range(40) for b in range(40) for c in range(40) if (a + b + c) % 7])
    tables = [type(shared)((0, 1, 2 + each), shared.rows) for each in range(400)]
    engine = Engine(normalise(problem_of([range(40)] * 402, tables)), Budget(memory=2**33))
    with pytest.raises(UnsupportedError, match=r"blocks for pairwise consistency would need [\d,.]+ GiB"):
        build_propagator("pw-ac", engine)
