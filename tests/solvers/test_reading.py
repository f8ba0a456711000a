import bz2
import csv
import gzip
import lzma
import random
import re
import tracemalloc
from pathlib import Path

import pytest
from format_samples import (
    CONSTRAINTS,
    SAMPLES,
    SOLUTION_COUNTS,
    XCSP2_GLOBALS,
    element,
    read,
    rows_where,
    solution_set,
    xcsp2,
    xcsp2_global,
    xcsp3,
)

from portfolio.solvers import Budget, InputError, InputWarning, Limits, Stopped, UnsupportedError, UsageError, load

CASES = Path(__file__).parents[1] / "cases"

SAVED_AS = {
    "plain": str.encode,
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "lzma": lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE, preset=0),
    "bz2": lambda text: bz2.compress(text.encode()),
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
    "marked utf-8": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs and blanks": lambda text: ("\n  " + text.replace(" ", " \t") + "\n\n\x1a").encode(),
}


@pytest.mark.parametrize(("constraint", "meaning"), CONSTRAINTS, ids=range(len(CONSTRAINTS)))
def test_xcsp3_constraints_mean_what_they_say(constraint, meaning):
    assert solution_set(read(xcsp3(constraint))) == rows_where(meaning)


@pytest.mark.parametrize(("name", "parameters", "meaning"), XCSP2_GLOBALS)
def test_xcsp2_globals_mean_what_they_say(name, parameters, meaning):
    assert solution_set(read(xcsp2_global(name, parameters))) == rows_where(meaning)


def test_known_counts():
    for case in csv.DictReader((CASES / "COUNTS.tsv").read_text().splitlines(), delimiter="\t"):
        problem = load(CASES / case["file"])
        if all(domain.size < 100 for domain in problem.domains):
            assert len(solution_set(problem)) == int(case["solutions"]), case["file"]


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.filterwarnings("error")
def test_the_way_a_file_is_saved_changes_nothing(format, saved):
    problem = read(SAVED_AS[saved](SAMPLES[format]), colours=3)
    assert problem.format == format
    assert len(solution_set(problem)) == SOLUTION_COUNTS[format]
    assert solution_set(problem) == solution_set(read(SAMPLES[format], colours=3))


def test_latin_1_is_read_whether_declared_or_not():
    declared = ' \n<?xml version="1.0" encoding="ISO-8859-1"?>' + SAMPLES["xcsp3"]
    assert list(read(declared.encode("latin-1")).symbols.values()) == ["red", "grün"]
    with pytest.warns(InputWarning, match=":2: .*Latin-1"):
        assert list(read(SAMPLES["xcsp3"].encode("latin-1")).symbols.values()) == ["red", "grün"]


@pytest.mark.parametrize(
    ("format", "clean", "untidy", "warning"),
    [
        ("xcsp2", "0 1|2 3", "|0 1| <!-- a note -->\n+2 3|", None),
        ("xcsp2", 'nbTuples="2"', 'nbTuples="7"', "nbTuples says 7"),
        ("xcsp2", 'arity="2"', 'arity="3"', "arity says 3"),
        ("xcsp2", "<constraints>", "<constraints>A", "stray text 'A'"),
        ("xcsp3", "(red,*)", "<!-- a note --> ( red , * ) ", None),
        ("xcsp3", "<instance", '<!DOCTYPE instance SYSTEM "absent.dtd"><instance xmlns="urn:xcsp"', None),
        ("cnf", "-3 3 0\n", "-3 3 0\n%\n0\n", None),
        ("cnf", "-3 3 0\n", "-3 3", None),
        ("cnf", "-3 3 0\n", "-3 3 0\n0\n", "lone 0"),
        ("cnf", "p cnf 4 3", "p cnf 4 9", "clauses says 9"),
        ("col", "4 3\n", "4 6\ne 2 1\ne 3 2\ne 3 1\n", None),
        ("col", "4 3\n", "4 5\n", "edges says 5"),
    ],
)
def test_untidy_files_read_like_clean_ones(format, clean, untidy, warning, recwarn):
    assert clean in SAMPLES[format]
    problem = read(SAMPLES[format].replace(clean, untidy), colours=3)
    assert solution_set(problem) == solution_set(read(SAMPLES[format], colours=3))
    assert bool(recwarn) == bool(warning)
    assert all(warning in str(each.message) for each in recwarn)


def test_a_stray_byte_spoils_no_other_letter():
    with pytest.warns(InputWarning, match="not UTF-8"):
        assert "grün" in read(SAMPLES["xcsp3"].encode() + b"<!-- \xe9 -->").symbols.values()


def test_an_empty_clause_is_a_contradiction():
    assert solution_set(read("p cnf 1 2\n1 0\n0\n")) == set()


def test_groups_share_their_rows_and_templates():
    for inner, shared in (
        (element("extension", list="%...", supports="(0,1)"), "rows"),
        ("<intension>ne(%0,%1)</intension>", "template"),
    ):
        first, second = read(xcsp3(f"<group>{inner}<args>x[0..1]</args><args>x[2..3]</args></group>")).constraints
        assert getattr(first, shared) is getattr(second, shared)
        assert (first.scope, second.scope) == ((0, 1), (2, 3))


def test_a_predicate_that_is_all_different_becomes_the_global():
    assert read(SAMPLES["xcsp2"]).constraints[1].kind == "allDifferent"


def test_undefined_cells_are_no_variables():
    assert read(SAMPLES["xcsp3"]).names == ("paint", "y", "x[0][0]", "x[0][1]", "x[1][0]")


def test_long_integers_in_tuples_are_exact():
    table = read(xcsp3(element("extension", list="x[0..1]", supports=f"({2**63 - 1},-{10**15})"))).constraints[0]
    assert table.rows.tolist() == [[2**63 - 1, -(10**15)]]


SYMBOLIC = '<var id="s" type="symbolic"> p q </var><var id="n"> 0 1 </var>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("name,value", ":1: this is neither XCSP nor DIMACS"),
        ("<html/>", ":1: the root element is <html>"),
        ("<instance>\n<variables>", ":2: the XML is malformed"),
        (xcsp3("<intension>eq(&a;,1)</intension>"), ":4: the XML is malformed"),
        ('<!DOCTYPE i [\n<!ENTITY a "1">]>' + xcsp3(""), ":2: entity declarations"),
        (xcsp3('<intension id="c7">eq(y,1)</intension>'), ":4: constraint c7: the variable 'y' is not declared"),
        (xcsp3("<intension>eq(x[4],1)</intension>"), "outside the array"),
        (xcsp3("<intension>sub(x[0])</intension>"), "sub takes 2 operands, not 1"),
        (xcsp3("<intension>eq(x[0],1))</intension>"), "expected the end"),
        (xcsp3(f"<intension>eq(x[0],{2**63})</intension>"), "does not fit in 64 bits"),
        (xcsp3('<intension reifiedBy="x[1]">eq(x[0],1)</intension>'), "one variable with the values 0 and 1"),
        (xcsp3("<allDiferent>x[]</allDiferent>"), "did you mean 'allDifferent'"),
        (xcsp3("eq(x[0],1)"), "stray text"),
        (xcsp3(element("extension", list="x[0..1]", supports="(0,1)\n\n(1,2,3)")), ":6: tuple 2 has 3 values"),
        (xcsp3(element("extension", list="x[0..1]", supports="(0,1.5)")), "expected an integer, but found '1.5'"),
        (xcsp3(element("extension", list="x[]", supports="(0,1)")), "4 variables, but the tuples have 2"),
        (xcsp3(element("sum", list="x[]", coeffs="1", condition="(eq,1)")), "4 items, 1 coefficients"),
        (xcsp3(element("element", list="x[]", value="1", condition="(eq,1)")), "<condition> does not go with"),
        (xcsp3("<group><allEqual>%0</allEqual><args>x[]</args></group>"), "is given 4 arguments"),
        (xcsp3("<intension>eq(add(s,1),n)</intension>", SYMBOLIC), ":4: add needs numbers"),
        (xcsp3("", SYMBOLIC + f'<var id="b">{10**15 + 10**9}</var>'), "is reserved"),
        (xcsp3("", '<var id="a">1</var><var id="a">2</var>'), "declared twice"),
        (SAMPLES["xcsp2"].replace('reference="R"', 'reference="r"'), "C0: .*'r' is not defined .did you mean 'R'"),
        (xcsp2("").replace("0..3", "0, 1"), ":2: '0,' could be text or several integers"),
        (xcsp2_global("weightedSum", "[ a b ] 3"), "must have the form"),
        ("p cnf 3 5\n1 2 0\n1", ":3: the file is cut short"),
        ("p cnf 3 1\n1 x 0", ":2: expected an integer"),
        (gzip.compress(b"p cnf 1 1\n1 0\n", mtime=0)[:-9], "cut short"),
    ],
)
def test_bad_input_is_refused_by_line_and_cause(text, message):
    with pytest.raises(InputError, match=f"^<stream>.*{message}"):
        read(text)


def test_a_graph_needs_colours():
    with pytest.raises(UsageError, match="--colours"):
        read(SAMPLES["col"])


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (
            xcsp2(
                '<constraint name="C" scope="a b" reference="R"/>',
                '<relations><relation name="R" semantics="soft" defaultCost="0">9:0 0|0 1|3:1 1</relation></relations>',
            )
            .replace("<constraints>", '<constraints maximalCost="9">')
            .replace("<presentation", '<presentation type="MaxCSP"'),
            14 * 16,
        ),
        ("p wcnf 2 2 9\n9 1 2 0\n2.5 -1 0\n", 3),
    ],
)
def test_costs_that_are_not_supported_are_refused_unless_ignored(text, count):
    with pytest.raises(UnsupportedError, match="--ignore-objective"):
        read(text)
    assert len(solution_set(read(text, ignore_objective=True))) == count


@pytest.mark.parametrize(
    ("text", "limits", "option"),
    [
        (xcsp3("", '<array id="x" size="[99999][99999]">0</array>'), Limits(), "variables"),
        ("p cnf 99999999999 0", Limits(), "variables"),
        ("p cnf 1 1\n99999999999 0", Limits(), "variables"),
        (xcsp3("", '<var id="x">0..999999999999</var>'), Limits(), "domain-size"),
        (xcsp3(element("sum", list="x[]", coeffs="1x9999999999", condition="(eq,1)")), Limits(), "items"),
        (xcsp3(f"<intension>{'not(' * 5000}x[0]{')' * 5000}</intension>"), Limits(), "depth"),
        (xcsp3(element("extension", list="x[0..1]", supports="(0,1)" * 11)), Limits(tuples=10), "tuples"),
        (gzip.compress(b" " * 2**22, mtime=0) * 20, Limits(size=2**21), "size"),
    ],
    ids=range(8),
)
def test_a_limit_refuses_before_the_memory_is_spent(text, limits, option):
    tracemalloc.start()
    try:
        with pytest.raises(UnsupportedError, match=f"--max-{option}"):
            read(text, limits=limits)
        assert tracemalloc.get_traced_memory()[1] < 2**24
    finally:
        tracemalloc.stop()


def test_deep_expressions_below_the_limit_work():
    deep = f"<intension>{'not(' * 990}x[0]{')' * 990}</intension>"
    chain = f"<intension>eq({'add(' * 5000}x[1]{',1)' * 5000},5002)</intension>"
    problem = read(xcsp3(deep + chain))
    assert not problem.violations([1, 2, 0, 0])
    assert len(problem.violations([0, 1, 0, 0])) == 2


def test_reading_polls_the_budget():
    with pytest.raises(Stopped):
        read(SAMPLES["xcsp3"], budget=Budget(seconds=0))


def mutate(text, generator):
    tokens = re.findall(r"\w+|.", text, re.DOTALL)
    extras = ["", "-1", "0", "*", "%9", "%...", "[]", "..", "(", ")", ",", " ", "|", "{", "\0", "é", "9" * 30, "x[]"]
    # Most changes to the markup only make malformed XML, so prefer the content.
    content = [i for i, token in enumerate(tokens) if not token.isalpha() and token not in '<>/="']
    for _ in range(generator.randint(1, 3)):
        place = generator.choice(content) if generator.random() < 0.8 else generator.randrange(len(tokens))
        tokens[place] = generator.choice(generator.choice([extras, extras, tokens])) + generator.choice(
            ["", tokens[place]]
        )
    return "".join(tokens)


def fuzz(seed, rounds):
    generator = random.Random(seed)
    texts = [*SAMPLES.values()] * 8 + [xcsp3(text) for text, _ in CONSTRAINTS]
    texts += [xcsp2_global(name, parameters) for name, parameters, _ in XCSP2_GLOBALS]
    for _ in range(rounds):
        data = mutate(generator.choice(texts), generator).encode()
        if generator.random() < 0.1:
            data = bytearray(SAVED_AS[generator.choice(list(SAVED_AS))](data.decode()))
            data[generator.randrange(len(data))] ^= generator.choice([0, 1, 128])
            data = bytes(data[: generator.choice([None, generator.randrange(len(data))])])
        try:
            problem = read(data, colours=3, limits=Limits(variables=1000, items=10_000))
        except InputError as error:
            assert str(error).startswith("<stream>") and "\n" not in str(error)
        else:
            if all(domain.size for domain in problem.domains):
                problem.violations([domain.highest for domain in problem.domains])
            yield problem


@pytest.mark.filterwarnings("ignore::portfolio.solvers.InputWarning")
def test_damaged_files_give_a_problem_or_a_clear_error():
    assert 100 < sum(1 for _ in fuzz(seed=1, rounds=4000)) < 3900
