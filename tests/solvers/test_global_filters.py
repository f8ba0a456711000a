"""How strong each compiled filter is, on instances past the reach of the brute-force harness."""

import itertools
import random

import closures
import pytest
from replay import domains_of, replay
from small_problems import all_solutions, brute_force, count, engine_for, problem_of

from portfolio.solvers.catalogue.registry import build_propagator
from portfolio.solvers.errors import UnsupportedError
from portfolio.solvers.globals import plans
from portfolio.solvers.lowering.normalise import normalise
from portfolio.solvers.problem import globals as stated
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.domain import Domain
from portfolio.solvers.problem.expression import Call, Variable
from portfolio.solvers.problem.problem import Problem

X = tuple(map(Variable, range(64)))


def call(operator, *operands):
    return Call(operator, operands)


def ranged(ranges, *constraints):
    domains = {f"v{number}": Domain.between(*ends) for number, ends in enumerate(ranges)}
    return Problem(domains, [Intension.of(each) if isinstance(each, Call) else each for each in constraints])


def filtered(problem, spec="ct"):
    """The integers left to each of the problem's variables, as intervals."""
    engine = engine_for(problem)
    if engine is None or not build_propagator(spec, engine).run():
        return None
    domains = engine.network.domains[: len(problem.domains)]
    return [list(Domain.of(each.values_at(engine.domain(number))).intervals) for number, each in enumerate(domains)]


def random_domains(draw):
    values = draw.choice([range(-1, 7), range(-1, 7), range(2)])
    return [draw.sample(values, min(len(values), draw.choice([2, 2, 3, 3, 4, 6]))) for _ in range(6)]


DOMAIN_CONSISTENT = {
    "allDifferent": stated.AllDifferent(X[:6]),
    "except": stated.AllDifferent(X[:6], (0,)),
    "offsets": stated.AllDifferent(tuple(call("add", X[place], place % 3) for place in range(6))),
    "element": stated.Element(X[:4], X[4], stated.Condition("eq", X[5])),
    "count": stated.Count(X[:6], (1, 2, 5), stated.Condition("eq", 2)),
    "lex": stated.Lex((X[:3], X[3:6]), "lt"),
    "lists": stated.AllDifferentLists((X[:2], X[2:4])),
    "disequation": stated.Sum(X[:4], (2, -1, 3, 1), stated.Condition("ne", 9)),
}


@pytest.mark.parametrize("name", DOMAIN_CONSISTENT)
def test_filter_equals_gac_on_the_table(name, monkeypatch):
    monkeypatch.setattr(plans, "ALWAYS_TABULATED", 0)
    compared = 0
    for seed in range(20):
        engine = engine_for(problem_of(random_domains(random.Random(seed)), [DOMAIN_CONSISTENT[name]]))
        if engine and engine.network.constraints[0].relation:
            for before, after in replay(build_propagator("ct", engine), seed):
                assert after == closures.gac(engine.network, before), f"seed {seed}"
                compared += after != before
    assert compared


def test_inequalities_equal_arc_consistency_on_the_clique():
    clique = [Intension.of(call("ne", *pair)) for pair in itertools.combinations(X[:6], 2)]
    for seed in range(25):
        domains = random_domains(random.Random(seed))
        engine = engine_for(problem_of(domains, [stated.AllDifferent(X[:6])]))
        binary = normalise(problem_of(domains, clique))
        for before, after in replay(build_propagator("alldifferent(filter=inequalities)", engine), seed):
            assert after == closures.gac(binary, before), f"seed {seed}"


def test_only_matching_sees_a_pigeonhole():
    problem = ranged([(0, 7)] * 9, stated.AllDifferent(X[:9]))
    assert filtered(problem) is filtered(problem, "alldifferent(filter=matching)") is None
    assert filtered(problem, "alldifferent(filter=inequalities)") == [[(0, 7)]] * 9


@pytest.mark.parametrize("spec", ["ct", "alldifferent(filter=inequalities)"])
def test_counts_queens(spec):
    lines = [tuple(call("add", X[row], slope * row) for row in range(9)) for slope in (0, 1, -1)]
    assert count(ranged([(0, 8)] * 9, *map(stated.AllDifferent, lines)), spec) == 352


def test_counts_circuits():
    # The sum over k from 2 to 7 of C(7, k) (k - 1)!.
    assert count(ranged([(0, 6)] * 7, stated.Circuit(X[:7]))) == 21 + 70 + 210 + 504 + 840 + 720


def test_circuit_leaves_out_what_cannot_be_reached():
    domains = [[1], [0, 2], [0, 1, 2], [0, 3, 4], [3, 4]]
    assert filtered(problem_of(domains, [stated.Circuit(X[:5])]))[3:] == [[(3, 3)], [(4, 4)]]


def test_cumulative_agrees_with_brute_force_on_tight_schedules():
    for seed in range(5):
        draw = random.Random(seed)
        lengths, heights = [tuple(draw.randint(1, 3) for _ in range(5)) for _ in range(2)]
        problem = ranged([(0, 3)] * 5, stated.Cumulative(X[:5], lengths, heights, stated.Condition("le", 5)))
        assert all_solutions(problem) == brute_force(problem)


def test_time_table_pushes_a_task_past_a_certain_part():
    tasks = stated.Cumulative(X[:2], (10, 5), (2, 2), stated.Condition("le", 3))
    assert filtered(ranged([(0, 3), (0, 10**6)], tasks)) == [[(0, 3)], [(10, 10**6)]]


def test_cardinality_shares_the_items_among_the_values():
    occurs = tuple(stated.Condition("eq", each) for each in X[4:7])
    problem = ranged([(0, 2)] * 4 + [(2, 4), (1, 4), (0, 4)], stated.Cardinality(X[:4], (0, 1, 2), occurs))
    assert filtered(problem)[4:] == [[(2, 3)], [(1, 2)], [(0, 1)]]


WIDE = (0, 10**5)


@pytest.mark.parametrize(
    ("ranges", "constraint", "expected"),
    [
        ([WIDE] * 2, call("le", call("add", call("mul", 3, X[0]), X[1]), 100), [[(0, 33)], [(0, 100)]]),
        ([WIDE, (9, 9)], call("or", call("lt", X[0], 3), call("gt", X[0], X[1])), [[(0, 2), (10, 10**5)], [(9, 9)]]),
        ([WIDE, (5, 6)], call("gt", call("dist", X[0], X[1]), 2), [[(0, 3), (8, 10**5)], [(5, 6)]]),
        ([(1, 9), (20, 10**5), (0, 1)], call("iff", X[2], call("lt", X[0], X[1])), [[(1, 9)], [(20, 10**5)], [(1, 1)]]),
        ([WIDE, (0, 9), (0, 7)], stated.Maximum(X[1:3], stated.Condition("eq", X[0])), [[(0, 9)], [(0, 9)], [(0, 7)]]),
    ],
)
def test_narrows_wide_domains(ranges, constraint, expected):
    assert filtered(ranged(ranges, constraint)) == expected


def test_a_knight_on_a_large_board_keeps_only_its_moves():
    rows, columns = [call("dist", call(part, X[0], 100), call(part, X[1], 100)) for part in ("div", "mod")]
    moves = call("or", *[call("and", call("eq", rows, step), call("eq", columns, 3 - step)) for step in (1, 2)])
    engine = engine_for(ranged([(0, 9999)] * 2, moves))
    engine.assign(0, 5050)
    assert build_propagator("ct", engine).run()
    assert domains_of(engine)[1] == {5050 + sign * step for sign in (1, -1) for step in (98, 102, 199, 201)}


def test_residual_supports_reach_gac():
    predicate = call("eq", call("mod", call("mul", X[0], X[1], X[2], X[3], X[4]), 31), call("mod", X[5], 31))
    engine = engine_for(ranged([(1, 30)] * 6, predicate))
    for variable in range(3):
        engine.assign(variable, variable + 1)
    for variable, value in itertools.product((3, 4), range(2, 30)):
        engine.remove(variable, value)
    assert build_propagator("ct", engine).run()
    assert {value + 1 for value in domains_of(engine)[5]} == {24 * factor % 31 for factor in (1, 2, 4)}


@pytest.mark.parametrize(
    ("predicate", "kinds"),
    [
        (call("and", call("le", call("add", *X[:30]), 7), call("ne", *X[30:60])), ["linear", "alldifferent"]),
        (call("or", *[call("eq", each, 1) for each in X[:60]]), ["expression"]),
        (call("or", *[call("ne", each, 1) for each in X[:60]]), ["clause"]),
        (call("ge", call("add", *X[:60]), 1), ["clause"]),
    ],
)
def test_recognises(predicate, kinds):
    network = normalise(ranged([(0, 40)] * 60, predicate))
    assert ["clause" if each.nogood else each.kind for each in network.constraints] == kinds


def test_equal_small_globals_share_a_relation_and_large_ones_have_none():
    problem = ranged([(0, 3)] * 40, *map(stated.AllDifferent, [X[:3], X[3:6], X[:40], X[:5]]))
    first, second, large, impossible = [each.relation for each in normalise(problem).constraints]
    assert first is second
    assert first.count == 24
    assert large is impossible is None


def test_sums_near_the_limit_are_exact_or_refused():
    def heavy(weight):
        return ranged([(0, 1)] * 20, stated.Sum(X[:20], (weight,) * 20, stated.Condition("eq", 19 * weight)))

    assert count(heavy(2**58)) == 20
    with pytest.raises(UnsupportedError, match="overflow"):
        normalise(heavy(2**60))


def test_an_automaton_too_costly_to_determinise_still_counts_each_word_once():
    """Some 1 has at least twelve letters after it."""
    loops = [(state, letter, state) for state in ("before", "12") for letter in (0, 1)]
    steps = [(str(state), letter, str(state + 1)) for state in range(12) for letter in (0, 1)]
    words = stated.Regular(X[:14], (*loops, ("before", 1, "0"), *steps), "before", ("12",))
    assert count(ranged([(0, 1)] * 14, words)) == 3 * 2**12


def test_flags_declared_wide_become_tables():
    flag = call(
        "or", *[call("and", call("eq", X[2], truth), call(test, X[0], 7)) for truth, test in enumerate(["le", "gt"])]
    )
    problem = ranged(
        [(0, 9), (0, 1), (-(10**5), 10**5), (-(10**5), 10**5)], call("eq", X[3], call("min", *X[1:3])), flag
    )
    network = normalise(problem)
    assert [domain.size for domain in network.domains] == [10, 2, 2, 2]
    assert network.tables() == [0, 1]
    assert count(problem) == 20


def test_an_equation_of_the_wrong_parity_is_refuted_at_once():
    odd = call("eq", call("mul", 2, X[0]), call("add", call("mul", 2, X[1]), 1))
    assert engine_for(ranged([(0, 10**8)] * 2, odd)) is None
