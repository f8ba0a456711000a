"""Backchecking, the forward checkers and the promise heuristic."""

import itertools
import math

import closures
import pytest
from replay import domains_of
from small_problems import problem_of, table
from table_problems import overlapping_tables, searched, within

from portfolio.solvers import Engine, Problem, SearchOptions, build_propagator, build_solver, normalise
from portfolio.solvers.problem.statements import all_different

# (stronger, weaker). An assignment is a domain of one value, so a stronger checker may have "assigned" a variable
# earlier than a weaker one. That can upset the order among nFC2, nFC3 and nFC4, whose results depend on such timing.
DOMINANCE = [
    *[("ct", "nfc5"), ("nfc5", "nfc4"), ("nfc5", "nfc3"), ("nfc5", "nfc2")],
    *[("nfc4", "nfc1"), ("nfc3", "nfc1"), ("nfc2", "nfc1"), ("nfc1", "nfc0"), ("nfc0", "backcheck")],
]
CHECKERS = sorted({spec for pair in DOMINANCE for spec in pair})


def networks(count):
    return [overlapping_tables(seed, variables=9, tables=10, arities=(2, 3, 3, 4)) for seed in range(count)]


@pytest.mark.parametrize("branching", ["binary", "d-way"])
def test_a_stronger_checker_visits_no_more_nodes_under_a_static_order(branching):
    totals = dict.fromkeys(CHECKERS, 0)
    for network in networks(20):
        results = {spec: searched(network, spec, order="lex", branching=branching) for spec in [*CHECKERS, "fc"]}
        assert len({count for count, _ in results.values()}) == 1
        assert results["fc"] == results["nfc0"]
        assert [(one, other) for one, other in DOMINANCE if results[one][1] > results[other][1]] == []
        for spec in CHECKERS:
            totals[spec] += results[spec][1]
    for stronger, weaker in [*DOMINANCE, ("nfc3", "nfc2"), ("nfc4", "nfc2")]:
        assert totals[stronger] < totals[weaker], (stronger, weaker)


def test_from_one_state_nfc3_and_nfc4_go_beyond_nfc2_and_neither_beyond_the_other():
    def after(network, spec, values):
        engine = Engine(network)
        propagator = build_propagator(spec, engine)
        for variable, value in enumerate(values):
            if not engine.assign(variable, value) or not propagator.run():
                return None
        return domains_of(engine)

    seen = set()
    for network in networks(30):
        for value in range(3):
            second, third, fourth = (after(network, f"nfc{level}", [value]) for level in (2, 3, 4))
            assert within(third, second) and within(fourth, second)
        for values in itertools.product(range(3), repeat=2):
            third, fourth = (after(network, f"nfc{level}", values) for level in (3, 4))
            seen.add((within(third, fourth), within(fourth, third)))
    assert {(True, False), (False, True)} <= seen


def test_forward_checking_on_a_decomposition_lies_between_nfc0_and_nfc1():
    rows = list(itertools.permutations(range(4), 3))
    scopes = [(0, 3, 6), (1, 3, 5), (2, 4, 6), (0, 4, 5), (1, 2, 6), (0, 1, 7), (5, 6, 7)]
    network = normalise(problem_of([range(4)] * 8, [table(scope, rows) for scope in scopes]))
    specs = ["ct", "decompose(ct)", "decompose(fc)", "nfc0", "nfc1"]
    counts, nodes = zip(*(searched(network, spec, order="lex") for spec in specs), strict=True)
    assert len(set(counts)) == 1
    assert nodes[0] <= nodes[1] <= nodes[2] < nodes[3]
    assert nodes[4] <= nodes[2]


def test_promise_takes_the_value_that_leaves_the_largest_product():
    differs_from_lowest = False
    for seed in range(15):
        network = overlapping_tables(seed, variables=6, size=5, tables=5, arities=(2,), looseness=0.7)
        tables = closures.valid_tuples(network, [set(range(5))] * 6)

        def promise(value, network=network, tables=tables):
            left = [set(range(5)) for _ in range(6)]
            for scope, rows in zip(network.scopes, tables, strict=True):
                for variable in scope if 0 in scope else ():
                    left[variable] &= {row[variable] for row in rows if row[0] == value}
            return math.prod(map(len, left))

        best = max(range(5), key=promise)
        options = SearchOptions(order="lex", values="promise", branching="d-way")
        if any(each[0] == best for each in closures.solutions_within(network, [range(5)] * 6)):
            assert build_solver("backcheck", Engine(network), options).solve()[0] == best, f"seed {seed}"
            differs_from_lowest |= best > 0
    assert differs_from_lowest


def test_promise_sees_through_all_different():
    problem = Problem({"a": [1, 2, 3], "b": [1, 2, 4], "c": [1, 3, 4], "d": [3, 4, 5]}, [all_different(list("abcd"))])
    network = normalise(problem)
    found = build_solver("ct", Engine(network), SearchOptions(order="lex", values="promise")).solve()
    assert network.integers(found)[0] == 2


def test_promise_loses_no_solution():
    for network in networks(8):
        assert searched(network, "ct", values="promise")[0] == searched(network, "ct")[0]
