"""The FlatZinc reader: its meaning against brute force, what it recognises, and its errors."""

import io
import itertools
import os
import random
import re
import warnings

import pytest
from flatzinc_cases import NAMES, Case, nested

import portfolio
from portfolio.solvers import InputError, InputWarning, Limits, UnsupportedError, flatzinc_solution, load
from portfolio.solvers.formats.flatzinc import inlining, stating
from portfolio.solvers.formats.flatzinc.globals import GLOBALS
from portfolio.solvers.problem.globals import ElementMatrix

SEEDS = int(os.environ.get("FLATZINC_SEEDS", "2"))


def read(text, **options):
    return load(io.BytesIO(text.encode()), **options)


def printed(problem, algorithm="ct"):
    found = portfolio.solutions(problem, algorithm=algorithm)
    return [flatzinc_solution(problem, list(each.values())) for each in found]


@pytest.fixture(params=["narrow", "wide"])
def width(request, monkeypatch):
    """Small domains are also stated as wide ones would be."""
    if request.param == "wide":
        for module, name in (stating, "SMALL_TABLE"), (stating, "SMALL_PAIR_TABLE"), (inlining, "SMALL_TABLE"):
            monkeypatch.setattr(module, name, 0)
        monkeypatch.setattr(inlining, "WIDEST_OBJECTIVE", 0)
    return request.param


def test_each_builtin_has_the_solutions_of_brute_force(width):
    for name in NAMES:
        for seed in range(SEEDS):
            case = Case(f"{name} {width} {seed}")
            case.add(name, introduces=seed % 2)
            case.introduced.clear()
            assert sorted(printed(read(case.text()))) == sorted(map(case.printed, case.solutions())), case.text()


def test_inlining_keeps_the_solutions_and_their_number(width):
    for seed in range(20 * SEEDS):
        case = nested(f"{width} {seed}")
        assert sorted(printed(read(case.text()))) == sorted(map(case.printed, case.solutions())), case.text()


@pytest.mark.parametrize("algorithm", ["annotated", "cdcl", "cp-sat"])
def test_the_optimum_is_that_of_brute_force(width, algorithm):
    rules = ["first_fail", "anti_first_fail", "smallest", "largest", "max_regret", "dom_w_deg", "most_constrained"]
    for seed in range(5 * SEEDS):
        case = nested(f"{width} {algorithm} {seed}")
        case.add_sum()
        sense, best = case.draw.choice([("minimize", min), ("maximize", max)])
        case.goal = sense, case.add_sum()[1]
        case.introduced.remove(case.goal[1])
        value = case.draw.choice(["min", "max", "median", "middle", "random", "split"])
        case.search = f":: int_search([v2, v0], {case.draw.choice(rules)}, indomain_{value}, complete)"
        problem, solutions = read(case.text()), case.solutions()
        result = portfolio.solve(problem, algorithm=algorithm)
        assert result.objective == best((each[-1] for each in solutions), default=None), case.text()
        if solutions:
            assert flatzinc_solution(problem, list(result.solution.values())) in map(case.printed, solutions)


def test_a_wide_quotient_is_a_sum():
    problem = read("var 0..999: x; var -9..99: q :: output_var; constraint int_div(x, 70, q); solve satisfy;")
    assert [each.kind for each in problem.constraints] == ["sum"]
    assert sorted(tuple(each.values()) for each in portfolio.solutions(problem)) == [(x, x // 70) for x in range(1000)]


def test_globals_take_empty_arrays_values_and_repeats():
    """The solvers must agree with the plain checker, which judges the global as it was stated."""
    for (name, kind), seed in itertools.product(GLOBALS.items(), range(SEEDS)):
        case = Case(f"{name} {seed}")
        length = case.draw.randint(0, 3)
        case.state(name, [case.argument(letter, length) for letter in kind.signature], None)
        try:
            problem = read(case.text())
        except InputError as error:
            assert re.search("no rows|at least one item", str(error)), case.text()
            continue
        wanted = [list(each) for each in itertools.product(*problem.domains) if not problem.violations(each)]
        found = [list(each.values()) for each in portfolio.solutions(problem, algorithm="ct")]
        assert sorted(found) == wanted, case.text()
        for algorithm in "cdcl", "cp-sat", "sat":
            assert portfolio.solve(problem, algorithm=algorithm).status == ("SAT" if wanted else "UNSAT"), case.text()


THREE = "var {1,2,3,9}: a :: output_var; var {0,4}: b :: output_var; var 5..7: c :: output_var;"


@pytest.mark.parametrize(
    ("rule", "slowest"),
    [("input_order", 0), ("first_fail", 1), ("anti_first_fail", 0), ("smallest", 1), ("largest", 0), ("max_regret", 1)],
)
def test_the_annotation_chooses_the_variable(rule, slowest):
    problem = read(f"{THREE} solve :: int_search([a, c, b], {rule}, indomain_min, complete) satisfy;")
    rows = [list(each.values()) for each in portfolio.solutions(problem, algorithm="annotated")]
    assert len({row[slowest] for row in rows[: 24 // problem.domains[slowest].size]}) == 1
    assert len(set(map(tuple, rows))) == len(rows) == 24


@pytest.mark.parametrize(
    ("rule", "value"), [("min", 1), ("max", 9), ("median", 2), ("middle", 3), ("reverse_split", 9)]
)
def test_the_annotation_chooses_the_value(rule, value):
    phases = f"int_search([a], input_order, indomain_{rule}), int_search([c, a], input_order, indomain_max)"
    problem = read(f"{THREE} solve :: seq_search([{phases}]) satisfy;")
    assert portfolio.solve(problem, algorithm="annotated").solution == {"a": value, "b": 0, "c": 7}


def test_only_an_annotation_brings_its_arm():
    for search, expected in (":: int_search([a], input_order, indomain_min)", True), ("", False):
        for goal in "satisfy", "minimize a":
            turns = portfolio.explain(read(f"{THREE} constraint int_lt(a, c); solve {search} {goal};")).turns
            assert ("annotated" in [turn.algorithm for turn in turns]) == expected


def test_the_objective_is_its_sum_and_a_disjunction_one_predicate():
    problem = read("""
        var 0..99: x :: output_var; var 0..99: y :: output_var; var int: cost :: output_var;
        var bool: p; var bool: q;
        constraint int_lin_le_reif([1, -1], [x, y], -3, p);
        constraint int_lin_le_reif([-1, 1], [x, y], -5, q);
        constraint bool_clause([p, q], []);
        constraint int_lin_eq([1000000000, 7, -1], [x, y, cost], -2);
        solve minimize cost;""")
    assert (problem.names, len(problem.constraints)) == (("x", "y"), 1)
    assert flatzinc_solution(problem, [0, 3]) == "x = 0;\ny = 3;\ncost = 23;\n"
    assert portfolio.solve(problem, algorithm="ct").objective == 23


def test_a_matrix_is_recognised_and_arrays_name_their_items():
    problem = read("""
        var 1..2: r; var 1..3: c; var 1..6: i; var 0..9: z;
        array [1..4] of var int: m :: output_array([0..1, 3..4]) = [r, c, 5, z];
        constraint int_lin_eq([3, 1, -1], [r, c, i], 3) :: defines_var(i);
        constraint array_int_element(i, [4, 5, 6, 7, 8, 9], z);
        solve satisfy;""")
    assert problem.names == ("m[0][3]", "m[0][4]", "m[1][4]")
    assert list(map(type, problem.constraints)) == [ElementMatrix]
    assert "m = array2d(0..1, 3..4, [2, 1, 5, 7]);\n" in printed(problem)


def test_definitions_may_form_a_cycle_or_a_long_chain():
    cycle = "var 0..3: x :: output_var; var 0..3: y; constraint int_abs(x, y); constraint int_abs(y, x); solve satisfy;"
    assert len(printed(read(cycle))) == 4
    lines = [f"var 0..{n + 1}: x{n};" for n in range(3000)]
    lines += [f"constraint int_plus(x{n}, 1, x{n + 1});" for n in reversed(range(2999))]
    problem = read("\n".join([*lines, "solve maximize x2999;"]))
    assert (problem.names, portfolio.solve(problem, algorithm="ct").objective) == (("x0",), 3000)


def test_bounds_are_inferred_or_else_assumed_with_a_warning():
    sums = "constraint int_le(0, x); constraint int_lt(2, y); constraint int_lin_le([2, 3], [x, y], 20);"
    problem = read(f"var int: x; var int: y; {sums} solve satisfy;")
    assert [domain.intervals for domain in problem.domains] == [((0, 5),), ((3, 6),)]
    with pytest.warns(InputWarning, match="'[xyzw]' lacks a bound"):
        problem = read("var int: x; var int: y; constraint int_lin_eq([3, -5], [x, y], 1000001); solve satisfy;")
    result = portfolio.solve(problem)
    assert 3 * result.solution["x"] - 5 * result.solution["y"] == 1000001
    assert result.algorithm in ("cp-sat", "sat")


@pytest.mark.filterwarnings("ignore:.*lacks a bound")
def test_inferred_bounds_lose_no_solution():
    for seed in range(20 * SEEDS):
        case = nested(f"bounds {seed}")
        case.introduced.clear()
        text = re.sub(r"var \S+\.\.\S+:", lambda old, draw=case.draw: draw.choice([old[0], "var int:"]), case.text())
        problem = read(text)
        shown = [output.terms[0] for output in problem.annotations.outputs]
        for solution in case.solutions():
            for term, value in zip(shown, solution, strict=True):
                assert value == term if isinstance(term, int) else value in problem.domains[term.number], text


def test_factors_without_bounds_stay_within_what_cp_sat_takes():
    square = "var int: x; var 7..9: z :: output_var; constraint int_times(x, x, z); solve minimize x;"
    assert read(square).domains[0].intervals == ((-9, 9),)
    with pytest.warns(InputWarning, match="'[xyzw]' lacks a bound"):
        problem = read("""
            var int: x; var int: y; var int: z; var int: w;
            constraint int_times(x, y, z); constraint int_times(z, x, w);
            constraint int_lin_eq([1, -1], [x, y], 1); constraint int_lin_eq([1, 1], [x, y], 9);
            solve minimize w;""")
    assert portfolio.solve(problem).objective == 100


UNTIDY = """% a comment\r
predicate mine(array [int] of var int: x);\r
array [1..2] of int: w = [0x2, -0o1,]; set of int: s = {1, 3}; float: unused = 1.5e-3;
var 1..3: x :: output_var :: mzn_path("a \\"b\\"; %c"); var 1..2: y :: output_var = x;
array [1..2] of var 1..3: old :: output_array([1..2]);
constraint set_in(old[1], s) :: "a name"; constraint int_lin_eq(w, [x, old[2]], 1);
solve satisfy"""


def test_an_untidy_file_reads_like_a_clean_one():
    assert sorted(printed(read(UNTIDY))) == [
        f"x = {x};\ny = {x};\nold = array1d(1..2, [{first}, {2 * x - 1}]);\n" for x in (1, 2) for first in (1, 3)
    ]


@pytest.mark.parametrize(
    ("line", "kind", "cause"),
    [
        ("var 0.0..1.5: speed;", UnsupportedError, "the variable 'speed' is a float"),
        ("var float: speed;", UnsupportedError, "the variable 'speed' is a float"),
        ("constraint int2float(x, 1.0);", UnsupportedError, "'int2float' is on floats"),
        ("var set of 1..3: s;", UnsupportedError, "the variable 's' is a set"),
        ("constraint gecode_table(x);", UnsupportedError, "'gecode_table' is not supported"),
        ("constraint int_le(x, xx);", InputError, "'xx' is not declared .did you mean 'x'"),
        ("constraint int_le(x);", InputError, "int_le takes 2 arguments, not 1"),
        ("constraint bool_clause([x], []);", InputError, "argument 1 of bool_clause must be an array of Booleans"),
        ("constraint int_lin_le([1, 2], [x], 3);", InputError, "2 coefficients but 1 variables"),
        ("constraint fzn_cumulative([x], [1, 2], [1], 1);", InputError, "1 origins, 2 lengths"),
        ("constraint int_le(x 3);", InputError, "expected ',' or '.', but found '3'"),
        ("var 1..2: x;", InputError, "'x' is declared twice"),
        ("array [1..3] of int: a = [1];", InputError, "declared with 3 items, but has 1"),
        (f"constraint int_le(x, {2**63});", UnsupportedError, "does not fit"),
        (f"var 0..{2**40}: y;", UnsupportedError, "--max-domain-size"),
        ("array [1..9000000000] of var bool: a;", UnsupportedError, "--max-variables"),
        (f"var bool: b :: {'f(' * 5000};", UnsupportedError, "--max-depth"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_error_names_the_line_and_the_cause(line, kind, cause):
    with pytest.raises(kind, match=f"^<stream>:2: .*{cause}"):
        read(f"var 1..3: x;\n{line}\nsolve satisfy;")


def test_limits_and_a_cut_file():
    table = "var 1..3: x; constraint fzn_table_int([x], [1, 2, 3]); solve satisfy;"
    for field in "size", "variables", "tuples", "items", "domain_size":
        with pytest.raises(UnsupportedError, match=f"--max-{field.replace('_', '-')}"):
            read(table, limits=Limits(**{field: 0}))
    with pytest.raises(InputError, match="cut short"):
        read("var 1..3: x;\n")


def test_a_damaged_file_is_read_or_refused():
    draw = random.Random(0)
    words = [*'[](){},;:."%-=\0', "..", "::", "0", "-1", "1..0", "[]", "{}", "1.5", "var", "v0", "infinity", "9" * 18]
    for seed in range(100 * SEEDS):
        text = UNTIDY if seed % 3 == 0 else nested(seed).text()
        for _ in range(draw.randint(1, 2)):
            place = draw.randrange(len(text))
            text = text[:place] + draw.choice(words) + text[place + draw.choice([0, 1, 1, 2, 9]) :]
        try:
            with warnings.catch_warnings(action="ignore"):
                assert read(text).format == "flatzinc"
        except InputError as error:
            assert str(error).startswith("<stream>")
