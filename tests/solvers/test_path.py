"""The path algorithms, tuple for tuple: against naive closures, each other, and the examples of Reeson (2016)."""

import functools
import itertools
import random

import numpy as np
import pytest
from closures_path import PROPERTIES, tightened
from replay import domains_of, replay
from small_problems import count, engine_for, problem_of, table

from portfolio.solvers.catalogue.registry import build_propagator, build_solver
from portfolio.solvers.core.budget import Budget, Stopped, resident_bytes
from portfolio.solvers.core.engine import Engine
from portfolio.solvers.errors import UnsupportedError
from portfolio.solvers.lowering.network import Network, Tabulated
from portfolio.solvers.lowering.normalise import normalise
from portfolio.solvers.lowering.relation import Relation
from portfolio.solvers.problem.domain import Domain
from portfolio.solvers.search.options import SearchOptions

PC = [
    "pc2()",
    *(
        f"{name}(flag={flag}, ordering={ordering},)"
        for name in ("pc8", "pc2001")
        for flag, ordering in itertools.product(("true", "false"), repeat=2)
    ),
]
PPC = ["ppc-ap()", "delta-ppc()", *(f"sigma-ppc(supports={kind},)" for kind in ("none", "shared", "resumed"))]
EXACT = {"strong-pc": [*PC, "sdc2()"], "ppc": PPC, "scdc": ["scdc1()"]}
ALL = [*PC, *PPC, "sdc2()", "scdc1()", "dpc()", "bsh-ppc()"]


def with_option(spec, option):
    return f"{spec[:-1]}{option})"


@functools.cache
def binary_problem(seed):
    """Near the point where path consistency refutes. Some have articulation points, some a domain of two words."""
    draw = random.Random(seed)
    sizes = [draw.choice([3, 4, 4, 5]) for _ in range(draw.randint(6, 9))]
    if seed % 6 == 0:
        sizes[draw.randrange(len(sizes))] = 70
    pairs = list(itertools.combinations(range(len(sizes)), 2))
    constraints = []
    for pair in draw.choices(pairs, k=draw.randint(len(sizes), 2 * len(sizes))):
        scope = draw.sample(pair, 2)
        space = itertools.product(*(range(sizes[variable]) for variable in scope))
        constraints.append(table(scope, [row for row in space if draw.random() < 0.62]))
    return problem_of(map(range, sizes), constraints)


def allowed_pairs(propagator):
    """For every two variables, the pairs of values that the domains, live tables and learned relations leave."""
    engine = propagator.engine
    network, domains = engine.network, domains_of(engine)
    pairs = {
        (one, other): set(itertools.product(domains[one], domains[other]))
        for one, other in itertools.combinations(range(len(domains)), 2)
    }
    stated = [(scope, network.relation(n).tuples[engine.live_rows(n)]) for n, scope in enumerate(network.scopes)]
    for scope, rows in [*stated, *propagator.learned()]:
        pairs[min(scope), max(scope)] &= set(map(tuple, rows[:, np.argsort(scope)].tolist()))
    return pairs


def filtered(problem, spec):
    """None on a wipe-out."""
    engine = engine_for(problem)
    propagator = engine and build_propagator(spec, engine)
    return allowed_pairs(propagator) if propagator and propagator.run() else None


def naive_pairs(network, domains, name):
    edges_of, revise = PROPERTIES[name]
    if (outcome := tightened(network, domains, edges_of(network), revise)) is None:
        return None
    domains, matrices = outcome
    return {
        pair: set(map(tuple, np.argwhere(matrices[pair]).tolist()))
        if pair in matrices
        else set(itertools.product(domains[pair[0]], domains[pair[1]]))
        for pair in itertools.combinations(range(len(domains)), 2)
    }


def removes_as_much(strong, weak):
    return strong is None or (weak is not None and all(strong[pair] <= weak[pair] for pair in weak))


def written(problem, pairs, one, other):
    """A relation between variables counted from 1, in the thesis's notation."""
    first, second = (list(problem.domains[variable - 1]) for variable in (one, other))
    return " ".join(f"{first[a]}{second[b]}" for a, b in sorted(pairs[one - 1, other - 1]))


def network_of(domains, relations):
    """Variables count from 1, and each pair of values is two digits."""
    return problem_of(
        domains,
        [
            table([one - 1, other - 1], [list(map(int, pair)) for pair in pairs.split()])
            for (one, other), pairs in relations.items()
        ],
    )


@pytest.mark.parametrize("name", EXACT)
def test_reaches_the_naive_closure_tuple_for_tuple(name):
    """For the ordering this also fails if j > k is rechecked, as the thesis's prose has it."""
    for seed in range(30):
        problem = binary_problem(seed)
        engine = engine_for(problem)
        expected = naive_pairs(engine.network, domains_of(engine), name)
        for spec in EXACT[name]:
            assert filtered(problem, spec) == expected, f"{spec} on seed {seed}"


@pytest.mark.parametrize("name", EXACT)
def test_maintained_through_assignments_and_backtracks(name):
    for seed in range(1, 12):
        network = engine_for(binary_problem(seed)).network
        naive = functools.cache(lambda domains, network=network: naive_pairs(network, list(map(set, domains)), name))
        for spec in EXACT[name]:
            propagator = build_propagator(with_option(spec, "maintain=true"), Engine(network))
            for before, after in replay(propagator, seed, steps=5):
                expected = naive(tuple(map(frozenset, before)))
                assert (after and allowed_pairs(propagator)) == expected, f"{spec} on seed {seed}"


def test_arc_consistency_first_changes_no_tuple_of_path_consistency():
    for seed in range(15):
        problem = binary_problem(seed)
        scopes = {tuple(sorted(scope)) for scope in engine_for(problem).network.scopes}
        for spec in ["pc2()", "pc8()", "pc2001()"]:
            bare, strong = filtered(problem, with_option(spec, "ac=false")), filtered(problem, spec)
            assert (bare and [bare[pair] for pair in scopes]) == (strong and [strong[pair] for pair in scopes])


@pytest.mark.parametrize(
    "chain",
    [
        ("pc8", "sigma-ppc", "dpc", "dpc(ac=false)"),
        ("sigma-ppc(ac=false)", "bsh-ppc(ac=false)"),
        ("pc8", "scdc1", "sac", "ct"),
    ],
)
def test_the_order_of_strength_is_strict(chain):
    steps = set()
    for seed in range(70):
        outcomes = [filtered(binary_problem(seed), spec) for spec in chain]
        for step, (strong, weak) in enumerate(itertools.pairwise(outcomes)):
            assert removes_as_much(strong, weak), f"{chain[step]} on seed {seed}"
            steps |= {step} if strong != weak else set()
    assert len(steps) == len(chain) - 1


RUNNING_EXAMPLE = network_of(
    [(3, 4), (3, 4), (1, 2, 3), (2, 3, 5)],
    {(1, 2): "34", (1, 3): "31 32 41 42 43", (2, 4): "32 42 43", (3, 4): "12 13 15 23 25 35"},
)


@pytest.mark.parametrize("spec", [*PC, *PPC, "sdc2", "scdc1", "dpc(order=input)"])
def test_the_running_example(spec):
    pairs = filtered(RUNNING_EXAMPLE, spec)
    relations = [written(RUNNING_EXAMPLE, pairs, *pair) for pair in itertools.combinations((1, 2, 3, 4), 2)]
    assert relations == ["34", "31 32", "32 33", "41 42", "42 43", "12 13 23"]


def test_the_bare_algorithms_on_the_running_example():
    engine = engine_for(RUNNING_EXAMPLE)
    assert build_propagator("pc2(ac=false)", engine).run()
    assert engine.sizes().tolist() == [2, 2, 3, 3]
    engine = engine_for(RUNNING_EXAMPLE)
    assert build_propagator("dpc(ac=false, order=input)", engine).run()
    assert engine.domain(0).tolist() == [0]
    assert engine.sizes()[3] == 3, "the last variable is never filtered"


def fourteen_variables():
    groups = {
        "11 12 21 22": [(1, 2), (2, 4), (2, 7), (2, 10), (2, 13)],
        "11 21 22": [(1, 3), (1, 4), (1, 6), (1, 7), (2, 3), (2, 12)],
        "13 21 22": [(2, 5), (2, 14)],
        "11 12 21": [(3, 4), (6, 7), (9, 10), (12, 13), (1, 9), (1, 10), (1, 12), (1, 13), (2, 6), (2, 9)],
        "12 13 21": [(3, 5), (6, 8), (9, 11), (12, 14)],
        "11 13 22 23": [(4, 5), (7, 8), (10, 11), (13, 14)],
        "11 12 22 23": [(2, 8), (2, 11)],
    }
    domains = [(1, 2, 3) if variable in (5, 8, 11, 14) else (1, 2) for variable in range(1, 15)]
    return network_of(domains, {scope: pairs for pairs, scopes in groups.items() for scope in scopes})


def test_a_network_that_is_ppc_but_not_pc():
    problem = fourteen_variables()
    untouched = allowed_pairs(build_propagator("ct", engine_for(problem)))
    assert [spec for spec in PPC if filtered(problem, spec) != untouched] == []
    assert [spec for spec in EXACT["strong-pc"] if filtered(problem, spec) is not None] == []
    assert count(problem) == 0


@pytest.mark.parametrize("spec", PPC)
def test_deletions_cross_an_articulation_point(spec):
    problem = network_of([(1, 2)] * 3, {(1, 2): "11 12", (1, 3): "21 22"})
    assert filtered(problem, "bsh-ppc(ac=false)") is not None
    assert filtered(problem, with_option(spec, "ac=false")) is None


@pytest.mark.parametrize("spec", PPC)
@pytest.mark.parametrize("numbers", list(itertools.permutations((1, 2, 3))))
def test_both_ends_of_an_edge_may_be_articulation_points(spec, numbers):
    """The printed Revise-3+AP leaves the pair 22 on the third variable's pendant edge."""
    x, y, z = numbers
    domains = [(0, 1, 2) if variable in (z, z + 3) else (0, 1) for variable in range(1, 7)]
    triangle = {(x, y): "00 11", (x, z): "00 11 02", (y, z): "00 11 12"}
    problem = network_of(domains, {**triangle, (x, x + 3): "00 11", (y, y + 3): "00 11", (z, z + 3): "00 11 22"})
    assert written(problem, filtered(problem, with_option(spec, "ac=false")), z, z + 3) == "00 11"


def ring(length, colours):
    different = [pair for pair in itertools.product(range(colours), repeat=2) if pair[0] != pair[1]]
    return problem_of([range(colours)] * length, [table([v, (v + 1) % length], different) for v in range(length)])


@pytest.mark.parametrize("spec", ALL)
def test_rings(spec):
    assert filtered(ring(7, 2), spec) is None
    propagator = build_propagator(spec, engine_for(ring(7, 3)))
    untouched = allowed_pairs(propagator)
    assert propagator.run()
    assert allowed_pairs(propagator) == untouched
    assert propagator.learned() == []


def test_after_dpc_a_network_of_width_two_needs_no_backtracking():
    failures = {"ct": 0, "dpc(order=input)": 0}
    for seed in range(40):
        draw = random.Random(seed)
        space = list(itertools.product(range(5), repeat=2))
        problem = problem_of([range(5)] * 6, [table([v, (v + 1) % 6], draw.sample(space, 8)) for v in range(6)])
        for spec in failures:
            solver = build_solver(spec, engine_for(problem), SearchOptions(order="lex"))
            solver.solve()
            failures[spec] += solver.statistics()["failures"]
    assert failures["ct"] > 0 == failures["dpc(order=input)"]


def effort(problem, spec):
    solver = build_solver(spec, engine_for(problem), SearchOptions(order="lex"))
    return solver.count(), solver.nodes, solver.statistics()["failures"]


@pytest.mark.parametrize("spec", ["pc8", "sigma-ppc", "scdc1"])
def test_the_search_runs_on_the_tightened_network(spec):
    """It walks the same tree as `ct` on a problem that states the result, with or without a driver."""
    for seed in range(1, 30):
        problem = binary_problem(seed)
        if seed % 6 and (pairs := filtered(problem, spec)):
            held = set(itertools.chain(*engine_for(problem).network.scopes))
            tables = [table(scope, sorted(rows)) for scope, rows in pairs.items() if held.issuperset(scope)]
            restated = problem_of(problem.domains, tables)
            expected = effort(restated, "ct")
            assert expected[0] == count(problem)
            for wrapper in ("{}", "preprocess({}, ct)", "preprocess(repeat({}), search(ct))"):
                assert effort(problem, wrapper.format(spec)) == expected, f"seed {seed}"


@pytest.mark.parametrize("spec", ["pc2", "pc8", "pc2001", "sdc2", "sigma-ppc(supports=shared)", "h3c"])
def test_one_that_would_not_fit_says_so(spec):
    equal = Relation((2000, 2000), np.arange(2000, dtype=np.int32).repeat(2).reshape(-1, 2))
    network = Network([Domain.of(range(2000))] * 900, [Tabulated((v, (v + 1) % 900), equal) for v in range(900)])
    engine = Engine(network, Budget(memory=resident_bytes() + 2**28))
    with pytest.raises(UnsupportedError, match=r"would need [\d,.]+ [GM]iB of memory"):
        build_propagator(spec, engine)


class Impatient(Budget):
    """Ends a slice at every so many polls."""

    polls_left = -1

    def check(self):
        self.polls_left -= 1
        if not self.polls_left:
            raise Stopped("slice")


@pytest.mark.parametrize("spec", ["pc2", "pc8", "pc2001", "ppc-ap", "delta-ppc", "sigma-ppc", "sdc2"])
def test_a_stopped_run_can_be_taken_up_again(spec):
    draw = random.Random(1)
    space = list(itertools.product(range(12), repeat=2))
    scopes = draw.sample(list(itertools.combinations(range(30), 2)), 100)
    problem = problem_of([range(12)] * 30, [table(scope, draw.sample(space, 75)) for scope in scopes])
    budget = Impatient()
    engine = Engine(normalise(problem), budget)
    propagator = build_propagator(spec, engine)
    for polls in (1, 2):
        budget.polls_left = polls
        engine.push()
        with pytest.raises(Stopped):
            propagator.run()
        engine.pop()
    assert propagator.run()
    assert allowed_pairs(propagator) == filtered(problem, spec)
