import csv
import operator
import random
import re
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from format_samples import CONSTRAINTS, SAMPLES, element, read, rows_where, solution_set, xcsp2, xcsp3

import portfolio
from portfolio.cli.options import assumptions
from portfolio.constraints import predicate, table
from portfolio.solvers import (
    Domain,
    InputError,
    InputWarning,
    Problem,
    UnsupportedError,
    UsageError,
    load,
    solution_lines,
    write,
)
from portfolio.solvers.formats import read_solution, xcsp3_hybrid

CASES = Path(__file__).parents[1] / "cases" / "dialects"
COUNTS = list(csv.DictReader((CASES / "COUNTS.tsv").read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("case", COUNTS, ids=lambda case: case["file"])
def test_each_dialect_has_its_known_count(case):
    options = case["options"].split()
    problem = load(CASES / case["file"], ignore_objective="--ignore-objective" in options)
    if (projection := problem.counting.projection) is not None:
        assert len({tuple(row[n] for n in projection) for row in solution_set(problem)}) == int(case["solutions"])
        with pytest.raises(UnsupportedError, match="projection"):
            problem.require_countable()
    assume = dict(option.split("=") for option in options if "=" in option)
    assert portfolio.count(problem, assume=assume) == int(case["solutions"])


def test_literal_weights_are_kept_and_forbid_a_plain_count():
    problem = load(CASES / "weighted-literals.cnf")
    total = 0
    for row in solution_set(problem):
        weight = 1
        for pair in enumerate(row):
            weight *= problem.counting.weights[pair]
        total += weight
    assert total == Fraction(3, 8)
    with pytest.raises(UnsupportedError, match="literal weights"):
        problem.require_countable()


@pytest.mark.parametrize("remark", ["c ind 1 0\nc ind 2 0", "c ind is short for independent", "c weights 1 1 1 1"])
def test_a_remark_that_changes_no_count_is_no_obstacle(remark):
    problem = read(f"p cnf 2 1\n{remark}\n1 2 0\n")
    assert portfolio.count(problem) == 3
    problem.require_countable()


@pytest.mark.parametrize("file", ["weighted-literals.cnf", "projected-ind.cnf", "features-named.dimacs"])
def test_a_written_formula_keeps_what_its_comments_said(file, tmp_path):
    problem = load(CASES / file)
    write(problem, tmp_path / "copy.cnf")
    copy = load(tmp_path / "copy.cnf")
    assert (copy.counting, copy.labels) == (problem.counting, problem.labels)


@pytest.mark.parametrize(
    ("text", "solutions"),
    [
        ("p cnf 2 2\n1 2 0\n-1 0\n%\n0\n\n", {(0, 1)}),
        ("% title\np cnf 2 2 % counts\n1 2 0 % first\n%\n-1 0\n", {(0, 1)}),
        ("p cnf 2 2\n1 2\n%\n0\n-1 0\n", {(0, 1)}),
        ("p cnf 2 2\n1 2 0\n% an empty clause\n0\n", set()),
        ("p cnf 2 1\nx1 -2 0\n", {(0, 0), (1, 1)}),
        ("p cnf 2 2\nx -1\n-2 0\nx 2 0\n", {(0, 1)}),
        ("p cnf 2 1\nx 1 1 2 0\n", {(0, 1), (1, 1)}),
        ("p cnf 2 1\nx 0\n", set()),
        ("3 1 0 h 2 0\nh\n-1 0\n", {(0, 1)}),
        (f"p wcnf 2 3 {2**64}\n0 1 0 {2**64} -1\n0 {2**65} 2 0", {(0, 1)}),
    ],
)
def test_layouts_of_formulas(text, solutions):
    assert solution_set(read(text)) == solutions


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p wcnf 3 2 9\n9 1 2 0\n9 -1", ":3: the file is cut short, inside clause 2 of 2"),
        ("h 1 2 0\n4", ":2: the file is cut short"),
        ("1 2 0\n2 3 0\n", "neither XCSP nor DIMACS"),
        ("p wcnf 2 1 9\n-1 2 0\n", "must start with its weight"),
        ("p cnf 2 2\n1\nx 1 2 0\n", ":3: an XOR line starts before"),
    ],
)
def test_a_damaged_formula_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text, ignore_objective=True)


def test_missing_weighted_clauses_are_noticed():
    with pytest.warns(InputWarning, match="says 3, but the content has 1"):
        read("p wcnf 2 3 9\n9 1 2 0\n")


def test_the_name_tells_soft_clauses_from_a_lost_header(tmp_path):
    (tmp_path / "soft.wcnf").write_text("1 2 0\n2 -2 0\n")
    assert load(tmp_path / "soft.wcnf").objective.value([0, 1]) == 2


@pytest.mark.parametrize("ten", ["1_0", "\N{ARABIC-INDIC DIGIT ONE}0", "\N{FULLWIDTH DIGIT ONE}0"])
def test_only_plain_digits_are_an_integer(ten):
    texts = [
        f"p cnf 10 1\n{ten} 0\n",
        f"p cnf {ten} 1\n1 0\n",
        f"p wcnf 10 1 9\n9 {ten} 0\n",
        f"p wcnf 10 1 99\n{ten} 1 0\n",
        f"p edge 10 1\ne 1 {ten}\n",
        xcsp3(f"<intension>eq(x[0],{ten})</intension>"),
        xcsp3(element("extension", list="x[0..1]", supports=f"(0,{ten})")),
        xcsp2("", f'<relations><relation name="R" semantics="supports">0 {ten}</relation></relations>'),
    ]
    for text in texts:
        with pytest.raises(InputError, match=ten):
            read(text, colours=2)
    domains = {"x": range(20)}
    with pytest.raises(UsageError, match="not in the domain"):
        Problem(domains).encode("x", ten)
    with pytest.raises(InputError, match="neither a variable nor a value"):
        Problem(domains, [predicate(f"eq(x,{ten})")])
    assert not solution_set(Problem(domains, [table(["x"], [[ten]], strict=False)]))


NAMED = "c 1 Kettle\nc 2$ -cup size\nc 3 Kettle\nc 9 nothing\np cnf 4 1\n1 -2 0\n"


def test_labels_are_accepted_always_and_printed_on_request():
    plain, named = read(NAMED), read(NAMED, names=True)
    assert plain.names == ("x1", "x2", "x3", "x4")
    assert named.names == ("Kettle", "-cup size", "Kettle#x3", "x4")
    assert solution_lines(plain, [1, 0, 1, 0]) == ["v 1 -2 3 -4 0"]
    (line,) = solution_lines(named, [1, 0, 1, 0])
    assert line == 'v Kettle -"-cup size" Kettle#x3 -x4 0'
    assert read_solution(named, line) == [1, 0, 1, 0]
    for problem in (plain, named):
        assert problem.assumed({"-cup size": "1", "x1": [0, 1], "Kettle": 0}) == {1: Domain.of([1]), 0: Domain.of([0])}


def test_a_note_names_the_variables_that_multiply_a_count():
    problem = read(NAMED)
    assert problem.count_notes() == ["2 unconstrained variables (x3, x4) multiply the count by 4"]
    assert problem.count_notes(problem.assumed({"x3": 1})) == [
        "1 unconstrained variable (x4) multiplies the count by 2"
    ]
    assert read("p cnf 1 1\n1 0\n").count_notes() == []


SWITCHED = '<array id="x" size="[4]"> 0..3 </array><var id="b"> 0 1 </var>'
TIES = {"reifiedBy": operator.eq, "hreifiedFrom": operator.le, "hreifiedTo": operator.ge}
DIVIDING = [
    ("<intension> eq(div(x[0],mod(x[1],x[2])),1) </intension>", lambda a, b, c, d: c and b % c and a // (b % c) == 1),
    (
        "<intension> if(x[0],div(2,x[1]),pow(x[2],sub(x[3],1))) </intension>",
        lambda a, b, c, d: b in (1, 2) if a else c == 1 or d == 1 or c > 0 < d,
    ),
    ("<allDifferent> div(x[0],x[1]) x[2] </allDifferent>", lambda a, b, c, d: b and a // b != c),
]
SINGLE = [each for each in CONSTRAINTS + DIVIDING if not re.match("<(group|slide|block)", each[0])]


@pytest.mark.parametrize(("constraint", "meaning"), SINGLE, ids=range(len(SINGLE)))
def test_every_constraint_can_be_reified(constraint, meaning):
    true = rows_where(meaning)
    for kind, tie in TIES.items():
        problem = read(xcsp3(re.sub(r"^<(\w+)", rf'<\1 {kind}="b"', constraint), SWITCHED))
        expected = {(*row, b) for row in product(range(4), repeat=4) for b in (0, 1) if tie(b, row in true)}
        assert solution_set(problem) == expected
        if kind == "reifiedBy":
            assert portfolio.count(problem, algorithm="ct", assume={"b": 1}) == len(true)


def test_a_group_may_take_its_switch_from_the_arguments():
    group = '<group><allDifferent reifiedBy="%0">%...</allDifferent><args> b x[0..2] </args></group>'
    assert solution_set(read(xcsp3(group, SWITCHED))) == {
        (*row, len(set(row[:3])) == 3) for row in rows_where(lambda *_: True)
    }


def test_a_reification_that_is_too_large_is_refused():
    variables = '<array id="x" size="[9000]"> 0..8999 </array><var id="b"> 0 1 </var>'
    with pytest.raises(UnsupportedError, match="--max-items"):
        read(xcsp3('<allDifferent reifiedBy="b">x[]</allDifferent>', variables))
    with pytest.raises(UnsupportedError, match="a reified circuit"):
        read(xcsp3('<circuit reifiedBy="b">x[]</circuit>', variables))


CELLS = {
    "*": lambda value, row: True,
    "2": lambda value, row: value == 2,
    "=7": lambda value, row: False,
    "≠1": lambda value, row: value != 1,
    "≤1": lambda value, row: value <= 1,
    "≥2": lambda value, row: value >= 2,
    "\N{SMALL LESS-THAN SIGN}3": lambda value, row: value < 3,
    "&gt;0": lambda value, row: value > 0,
    "1..2": lambda value, row: value in (1, 2),
    "∁1..2": lambda value, row: value in (0, 3),
    "{0, 3}": lambda value, row: value in (0, 3),
    "∁{0,2}": lambda value, row: value in (1, 3),
    "c1": lambda value, row: value == row[1],
    "≠c0": lambda value, row: value != row[0],
    "≥c2-1": lambda value, row: value >= row[2] - 1,
    "c0+c3": lambda value, row: value == row[0] + row[3],
}


@pytest.mark.parametrize("most_rows", [0, 2**17])
@pytest.mark.parametrize("tag", ["supports", "conflicts"])
def test_hybrid_tables_mean_their_conditions(tag, most_rows, monkeypatch):
    monkeypatch.setattr(xcsp3_hybrid, "MOST_EXPANDED_ROWS", most_rows)
    generator = random.Random(1)
    for _ in range(25):
        rows = [generator.choices(list(CELLS), k=4) for _ in range(generator.randint(1, 3))]
        text = "".join(f"({','.join(row)})" for row in rows)
        problem = read(xcsp3(element("extension", 'type="hybrid-2"', list="x[]", **{tag: text})))
        expected = {
            values
            for values in product(range(4), repeat=4)
            if any(all(CELLS[cell](value, values) for cell, value in zip(row, values, strict=True)) for row in rows)
            == (tag == "supports")
        }
        assert solution_set(problem) == expected


HOLED = (
    '<array id="m" size="[2][2]"><domain for="m[0][] m[1][0]"> 0 1 </domain></array>'
    '<array id="i" size="[2]"> 0 1 </array>'
)


def test_a_hole_of_a_matrix_is_no_cell():
    chosen = solution_set(read(xcsp3(element("element", matrix="m[][]", index="i[]", value="1"), HOLED)))
    assert chosen == {(*m, i, j) for *m, i, j in product((0, 1), repeat=5) if (*m, 0)[2 * i + j]}
    different = solution_set(read(xcsp3(element("allDifferent", matrix="m[][]"), HOLED)))
    assert {row[:3] for row in different} == {(0, 1, 1), (1, 0, 0)}
    with pytest.raises(InputError, match="undefined cells"):
        read(xcsp3(element("lex", matrix="m[][]", operator="le"), HOLED))


def test_an_equals_sign_may_be_in_a_label_or_in_a_value():
    formula = read("c 1 USB=m\np cnf 1 0\n")
    assert formula.assumed(assumptions(("USB=m=1",))) == {0: Domain.of([1])}
    problem = Problem({"rule": ["a=0", "a=1"]})
    assert problem.assumed(assumptions(("rule=a=1",))) == {0: Domain.of([problem.encode("rule", "a=1")[1]])}


def test_both_spellings_of_an_accent_are_one_value():
    apart = "gru\N{COMBINING DIAERESIS}n"
    assert solution_set(read(SAMPLES["xcsp3"].replace("grün", apart, 1))) == solution_set(read(SAMPLES["xcsp3"]))
    assert solution_set(Problem({"paint": ["red", "grün"]}, [table(["paint"], [[apart]])])) == {("grün",)}
