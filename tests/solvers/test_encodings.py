"""Encodings as ways to filter and solve, and as restated problems."""

import itertools

import pytest
from click.testing import CliRunner
from format_samples import CONSTRAINTS, read, rows_where, xcsp3
from small_problems import all_solutions, brute_force, count, problem_of, random_problem, table
from table_problems import filtered, overlapping_tables, where

import portfolio
from portfolio.cli import convert
from portfolio.solvers import (
    Budget,
    Engine,
    Limits,
    Problem,
    SearchOptions,
    Stopped,
    UnsupportedError,
    build_solver,
    encode,
    load,
    normalise,
)
from portfolio.solvers.problem.statements import all_different

KINDS = ["hidden", "dual", "double", "decompose"]
BITS = [range(2)] * 6
EXAMPLE = problem_of(
    BITS,
    [
        where((0, 1, 5), BITS, lambda a, b, f: a + b + f == 1),
        where((0, 2, 3), BITS, lambda a, c, d: a - c + d == 1),
        where((3, 4, 5), BITS, lambda d, e, f: d + e - f >= 1),
        where((1, 4, 5), BITS, lambda b, e, f: b + e - f == 0),
    ],
)


def parity(scope, odd):
    return where(scope, BITS, lambda *bits: sum(bits) % 2 == odd)


def untouched(problem):
    return [set(range(domain.size)) for domain in problem.domains]


def arities(problem):
    return {len(set(constraint.scope)) for constraint in problem.constraints}


def test_the_dual_refutes_opposite_parities_but_the_hidden_encoding_does_not():
    problem = problem_of(BITS[:4], [parity(range(4), True), parity(range(4), False)])
    assert filtered(problem, "hidden") == filtered(problem, "sac") == untouched(problem)
    assert filtered(problem, "dual") is filtered(problem, "double") is None


def test_probing_tuple_variables_goes_beyond_probing_the_originals():
    differ = where((2, 3, 4), BITS, lambda c, d, _: c != d)
    problem = problem_of(BITS[:5], [parity((0, 1, 2), False), parity((0, 1, 3), False), differ])
    assert filtered(problem, "sac") == filtered(problem, "dual") == untouched(problem)
    assert filtered(problem, "hidden(sac)") is filtered(problem, "dual(sac)") is None


@pytest.mark.parametrize("stated", ["table", "global"])
def test_gac_goes_beyond_arc_consistency_on_a_decomposition(stated):
    def latin(domains, lines):
        if stated == "global":
            return Problem(
                {f"v{n}": each for n, each in enumerate(domains)},
                [all_different([f"v{n}" for n in line]) for line in lines],
            )
        return problem_of(domains, [table(line, list(itertools.permutations(range(3)))) for line in lines])

    lines = [(0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8)]
    square = latin([[0] if cell in (0, 4) else [0, 1, 2] for cell in range(9)], lines)
    assert filtered(square, "ct")[8] == {0}
    assert filtered(square, "decompose")[8] == {0, 1, 2}


def test_a_clique_of_inequalities_misses_three_pigeons_in_two_holes():
    problem = Problem({name: [0, 1] for name in "abc"}, [all_different(list("abc"))])
    assert (filtered(problem, "ct"), filtered(problem, "decompose")) == (None, untouched(problem))


def test_a_chain_decomposes_without_loss():
    domains = [range(5)] * 3
    problem = problem_of(domains, [where((0, 1, 2), domains, lambda a, b, c: a < b < c)])
    assert filtered(problem, "decompose") == filtered(problem, "ct") == [{0, 1, 2}, {1, 2, 3}, {2, 3, 4}]
    assert arities(encode(problem, "decompose")) == {2}


def test_a_table_whose_projections_say_less_stays_whole():
    problem = problem_of(BITS[:3], [parity(range(3), True)])
    assert encode(problem, "decompose").constraints == problem.constraints
    assert count(problem, "decompose") == 4


def test_all_different_over_wide_domains_becomes_a_clique_too():
    problem = Problem({"a": range(1000), "b": range(1000), "c": [0, 1], "d": [0, 1]}, [all_different(list("abcd"))])
    assert (len(filtered(problem, "decompose")[0]), len(filtered(problem, "ct")[0])) == (1000, 998)
    assert len(set(portfolio.solve(problem, algorithm="decompose").solution.values())) == 4


@pytest.mark.parametrize("spec", ["hidden(branch=all)", "double(branch=all)", "dual(links=minimal)", "decompose(fc)"])
def test_variants_answer_in_the_original_variables(spec):
    for problem in [EXAMPLE, *map(random_problem, range(1, 15))]:
        assert all_solutions(problem, spec) == brute_force(problem)


def test_wide_overlaps_are_keyed_exactly():
    rows = [tuple((row * (column + 3) + row // 7) % 50 for column in range(15)) for row in range(60)]
    problem = problem_of([range(50)] * 16, [table(range(15), rows[:40]), table([*range(14), 15], rows[25:])])
    assert all_solutions(problem, "dual") == all_solutions(problem, "ct") != []


@pytest.mark.parametrize("kind", KINDS)
def test_solving_starts_from_the_engine_as_it_is(kind):
    engine = Engine(normalise(EXAMPLE))
    engine.assign(0, 1)
    found = build_solver(f"{kind}(branch=all)" if kind in ("hidden", "double") else kind, engine, SearchOptions())
    assert sorted(tuple(each) for each in found.solutions()) == [each for each in brute_force(EXAMPLE) if each[0]]


@pytest.mark.parametrize(
    "spec", ["hidden", "double", "dual", "decompose", "pw-ac2", "estr2", "maxrpwc", "nfc4", "str3"]
)
def test_a_stopped_search_goes_on_to_the_right_answer(spec):
    network = overlapping_tables(10, variables=20, size=4, tables=34, arities=(4,), looseness=0.48)
    budget = Budget()
    solver = build_solver(spec, Engine(network, budget), SearchOptions())
    answers, slices = [], 0
    while not answers:
        slices += 1
        with budget.slice(0.0002 * slices):
            answers.append(solver.solve())
    assert all(network.relation(number).allows(answers[0][list(scope)]) for number, scope in enumerate(network.scopes))
    assert slices > 1
    budget.stop("time")
    with pytest.raises(Stopped):
        build_solver(spec, Engine(network, budget), SearchOptions()).solve()


def test_the_example_gets_a_variable_for_each_table():
    shapes = {kind: encode(EXAMPLE, kind) for kind in KINDS[:3]}
    assert [domain.size for domain in shapes["dual"].domains] == [3, 3, 4, 3]
    assert {kind: (len(each.names), len(each.constraints)) for kind, each in shapes.items()} == {
        "hidden": (10, 12),
        "dual": (4, 5),
        "double": (10, 17),
    }


@pytest.mark.parametrize("kind", KINDS)
def test_restated_solutions_correspond_one_to_one(kind):
    for seed in range(1, 25):
        problem = random_problem(seed)
        expected, restated = brute_force(problem), encode(problem, kind)
        assert kind == "decompose" or arities(restated) <= {1, 2}
        found = all_solutions(restated)
        assert len(found) == len(expected), f"seed {seed}"
        assert kind == "dual" or [each[: len(problem.names)] for each in found] == expected, f"seed {seed}"


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_constraint_is_encoded(kind):
    for text, meaning in CONSTRAINTS:
        problem, expected = read(xcsp3(text)), len(rows_where(meaning))
        assert count(problem, kind) == count(encode(problem, kind)) == expected, text


def test_the_dual_renumbers_the_constraints_that_it_cannot_tabulate():
    variables = '<array id="t" size="[3]"> 0 1 </array><array id="y" size="[3]"> 0..99 </array>'
    constraints = """
        <extension><list> t[0] t[1] t[2] </list><supports> (0,0,1)(0,1,0)(1,1,1) </supports></extension>
        <sum><list> t[2] y[0] y[1] </list><coeffs> 2 1 1 </coeffs><condition> (eq,y[2]) </condition></sum>
        <intension> lt(add(y[0],y[1],y[2],t[2]),12) </intension>"""
    problem = read(xcsp3(constraints, variables))
    restated = encode(problem, "dual")
    assert restated.names[:4] == ("t[2]", "y[0]", "y[1]", "y[2]") and restated.names[4].startswith("tt")
    assert count(restated) == count(problem, "dual") == count(problem) > 0


def test_links_too_large_to_write_are_refused():
    with pytest.raises(UnsupportedError, match=r"agreeing pairs of tuples .* --max-tuples"):
        encode(EXAMPLE, "dual", limits=Limits(tuples=10))


@pytest.mark.parametrize("format", ["xcsp3", "xcsp2"])
@pytest.mark.parametrize("kind", KINDS)
def test_convert_writes_a_binary_problem(kind, format, tmp_path):
    text = xcsp3("<allDifferent> x[0] x[1] x[2] </allDifferent><intension> ne(x[1],x[2],x[3]) </intension>")
    arguments = ["-", "-o", str(tmp_path / "out.xml"), "--encoding", kind, "--format", format]
    result = CliRunner().invoke(convert.command, arguments, input=text)
    assert (result.exit_code, result.stderr) == (0, "")
    written = load(tmp_path / "out.xml")
    assert (written.format, arities(written), count(written)) == (format, {2}, 48)


def test_convert_warns_of_what_stays_non_binary():
    text = xcsp3("<intension> eq(add(x[0],x[1]),x[2]) </intension>")
    result = CliRunner().invoke(convert.command, ["-", "--encoding", "decompose"], input=text)
    assert result.exit_code == 0
    assert result.stderr.startswith("warning: <stdin>:4: constraint #1 has no binary decomposition")
