import json
from itertools import product

import pytest
from format_samples import CONSTRAINTS, SAMPLES, XCSP2_GLOBALS, read, rows_where, solution_set, xcsp2_global, xcsp3
from lxml import etree

from portfolio.solvers import InputError, Limits, Problem, UnsupportedError, load, solution_lines, write
from portfolio.solvers.formats import read_solution
from portfolio.solvers.problem.statements import all_different, circuit, predicate, table

pytestmark = pytest.mark.filterwarnings("error")

AWKWARD = Problem(
    {"a <b> & c": ["x y", "-->", '"', "7", "*"], "größe": [3, "big", "a|b"], "x[1]": [0, 1], "x": [-2, 40], "1": ["x"]},
    [
        table(["a <b> & c", "größe"], [("x y", "*"), ("-->", 3), ("7", "big"), ('"', "a|b")]),
        predicate("or(lt(größe,100),eq(x[1],1))"),
        all_different(["größe", "x"]),
    ],
)


def round_trip(problem, path, format=None):
    write(problem, path, format)
    again = load(path)
    assert again.names == problem.names
    return again


@pytest.mark.parametrize("format", ["xcsp3", "xcsp2"])
def test_every_constraint_survives_a_round_trip(format, tmp_path):
    cases = [(xcsp3(text), meaning) for text, meaning in CONSTRAINTS]
    cases += [(xcsp2_global(name, parameters), meaning) for name, parameters, meaning in XCSP2_GLOBALS]
    for text, meaning in cases:
        again = round_trip(read(text), tmp_path / "out.xml", format)
        assert again.format == format
        assert solution_set(again) == rows_where(meaning), text


@pytest.mark.parametrize("suffix", ["", ".xz", ".lzma", ".bz2", ".gz"])
@pytest.mark.parametrize("format", ["xcsp3", "xcsp2"])
def test_samples_survive_a_round_trip(format, suffix, tmp_path):
    path = tmp_path / f"out.xml{suffix}"
    for problem in [AWKWARD, *(read(text, colours=3) for text in SAMPLES.values())]:
        assert solution_set(round_trip(problem, path, format)) == solution_set(problem) != set()
        assert path.read_bytes().startswith(b"<?xml") == (not suffix)


def test_starred_conflicts_too_large_to_expand_become_predicates(tmp_path):
    rows = [(0, "*", "*"), ("*", 1, 2), (3, 3, 3)]
    problem = Problem(dict.fromkeys("abc", range(4)), [table(list("abc"), rows, supports=False)])
    write(problem, tmp_path / "out.xml", limits=Limits(tuples=10))
    assert "*" not in (tmp_path / "out.xml").read_text()
    assert solution_set(load(tmp_path / "out.xml")) == solution_set(problem)


def test_arrays_and_plain_text_need_no_legend(tmp_path):
    problem = Problem({"x[2][0]": [0, 1], "x[0][1]": [5], "paint": ["red", "blue"]}, [predicate("ne(paint,red)")])
    write(problem, tmp_path / "out.xml")
    assert "legend" not in (tmp_path / "out.xml").read_text()
    array, variable = etree.parse(tmp_path / "out.xml").find("variables")
    assert (array.get("size"), variable.get("type"), variable.text.split()) == ("[3][2]", "symbolic", ["red", "blue"])


def test_a_legend_of_version_1_is_read():
    legend = '<!-- csp-portfolio legend {"version": 1, "names": {"a_b": "a b"}, "values": {"2": "no way"}} -->\n'
    text = legend + xcsp3("", '<var id="a_b"> 1 2 </var>')
    problem = read(text)
    assert (problem.names, solution_set(problem)) == (("a b",), {(1,), ("no way",)})
    assert solution_lines(problem, [2])[1:3] == ["v   <list> a_b </list>", "v   <values> 2 </values>"]
    with pytest.raises(UnsupportedError, match="version 2"):
        read(text.replace('"version": 1', '"version": 2'))


def test_cnf_takes_any_small_constraint_on_zeros_and_ones(tmp_path):
    stated = Problem({"p": [0, 1], "q": [0, 1], "r": [1]}, [predicate("xor(p,q,r)"), table(["p", "q"], [(1, "*")])])
    for problem in (stated, read(SAMPLES["cnf"])):
        again = round_trip(problem, tmp_path / "out.cnf.gz")
        assert (again.format, solution_set(again)) == ("cnf", solution_set(problem))


def test_a_refusal_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.xml"
    path.write_text("old")
    names = [f"n{i}" for i in range(20)]
    domains = dict.fromkeys(names, range(20))
    for constraint, format, message in [
        (circuit(names), "xcsp2", "cannot state this circuit"),
        (table(names, [["*"] * 20]), "xcsp2", "--max-tuples"),
        (circuit(names), "cnf", "only the values 0 and 1"),
    ]:
        with pytest.raises(UnsupportedError, match=message):
            write(Problem(domains, [constraint]), path, format, limits=Limits(tuples=1000))
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("out.xml", "old")]
    with pytest.raises(InputError, match="cannot be written"):
        write(AWKWARD, tmp_path / "absent" / "out.xml")


@pytest.mark.parametrize("problem", [AWKWARD, *(read(text, colours=3) for text in SAMPLES.values())])
def test_printed_solutions_are_read_back(problem):
    for values in map(list, product(*problem.domains)):
        output = "\n".join(["c a comment", "s SATISFIABLE", *solution_lines(problem, values)])
        assert read_solution(problem, output) == values
        named = {name: problem.decode(number, values[number]) for number, name in enumerate(problem.names)}
        assert read_solution(problem, json.dumps({"status": "SAT", "solution": named})) == values


def test_other_solvers_use_slices_repeats_and_stars():
    problem = read(SAMPLES["xcsp3"])
    text = "v <instantiation id='s'> <list> y x[][] paint </list> <values> 2 0 1x2 * red </values> </instantiation>"
    assert read_solution(problem, text) == [problem.encode("paint", "red")[1], 2, 0, 1, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s UNSATISFIABLE", "no solution to check"),
        ('{"solution": null}', "no solution to check"),
        ("v 1 2", "has 2 values, but the problem has 4"),
        ('{"a": 1}', "gives no value to b"),
        ('{"aa": 1}', "did you mean 'a'"),
        ('{"a": 1.5}', "neither an integer nor text"),
    ],
)
def test_what_is_no_solution_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_solution(read(SAMPLES["xcsp2"]), text)
