"""Rules in infix, cells outside their domains, and assumptions as they are typed."""

import warnings
from itertools import product

import pandas as pd
import pytest
from format_samples import read, solution_set

from portfolio.constraints import predicate, rule, table
from portfolio.solvers import InputError, InputWarning, Problem, UsageError, typed_assumptions

DOMAINS = {
    "body": ["city car", "van", "plug-in", "or"],
    "towbar": ["no", "yes"],
    "seats": [-1, 2, 5],
    "engine size": ["1.6", 2, "2.5"],
    "van": [0, 1],
}
ROWS = list(product(*DOMAINS.values()))


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("towbar = yes -> body != van", lambda b, t, s, e, v: t == "no" or b != "van"),
        ('IF towbar THEN body = "city car"', lambda b, t, s, e, v: t == "no" or b == "city car"),
        ("body = city car or body = plug-in", lambda b, t, s, e, v: b in ("city car", "plug-in")),
        ("body == “or” || !van && seats > 2", lambda b, t, s, e, v: b == "or" or (not v and s > 2)),
        ("body = or or van", lambda b, t, s, e, v: b == "or" or v),
        ("body not in {van, 'plug-in'} <-> van", lambda b, t, s, e, v: (b not in ("van", "plug-in")) == v),
        ("not seats in [-1, 4..900] xor towbar = false", lambda b, t, s, e, v: (s == 2) != (t == "no")),
        ("seats = -1 excludes van = true", lambda b, t, s, e, v: not (s == -1 and v)),
        ("engine size >= 1.7 requires 2 < seats", lambda b, t, s, e, v: e == "1.6" or s > 2),
        ('"engine size" < 2 and seats < 2.5', lambda b, t, s, e, v: e == "1.6" and s <= 2),
        ("`engine size` in (2..3)", lambda b, t, s, e, v: e != "1.6"),
        ("engine size = 2.0 => engine size = seats", lambda b, t, s, e, v: e != 2 or s == 2),
        ("seats-1 - van * 2 <= max(van, 1) + abs(-1)", lambda b, t, s, e, v: s - 1 - 2 * v <= 2),
        ("(body = van) + (towbar = yes) + van >= 2", lambda b, t, s, e, v: (b == "van") + (t == "yes") + v >= 2),
        ("seats + van in {0, 3..5}", lambda b, t, s, e, v: s + v in (0, 3, 4, 5)),
        ("yes = towbar & true", lambda b, t, s, e, v: t == "yes"),
        ("van <> 0 -> van = 0", lambda b, t, s, e, v: not v),
    ],
)
def test_a_rule_means_what_it_says(text, holds):
    for builder in (rule, predicate):
        assert solution_set(Problem(DOMAINS, [builder(text)])) == {row for row in ROWS if holds(*row)}


def test_a_rule_on_booleans_is_clauses_that_keep_its_words():
    domains = dict.fromkeys("abc", (0, 1))
    problem = Problem(domains, [rule("a -> b and not c"), rule("b or c").named("either")])
    assert [(each.name, each.text, each.scope, each.supports) for each in problem.constraints] == [
        ("a -> b and not c", "a -> b and not c", (0, 1), False),
        ("a -> b and not c", "a -> b and not c", (0, 2), False),
        ("either", "b or c", (1, 2), False),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("body = Van", r"'Van' is not in the domain of body \(did you mean 'van'"),
        ("body in {plug-inn}", "did you mean 'plug-in'"),
        ("body = yes", "not in the domain of body"),
        ("sets > 2", "no variable 'sets' .did you mean 'seats'"),
        ("bdy = 'city car'", "no variable 'bdy'"),
        ("body = towbar", "no value in common"),
        ("seats", "neither true nor false"),
        ("seats + 1", "neither true nor false"),
        ("body > van", "cannot be computed with or ordered"),
        ("1 < seats < 5", "add brackets"),
        ("van -> towbar -> van", "add brackets"),
        ("seats / 2 = 1", "no fractions"),
        ("body = 'van", "not closed"),
        ("(van or towbar", "missing"),
        ("van)", "closes no bracket"),
        ("seats in {van + 1}", "values and ascending ranges"),
        ("mod(seats) = 1", "takes 2 operands"),
        ("", "the rule ends"),
        pytest.param("not " * 1500 + "van", "--max-depth", id="deep"),
    ],
)
def test_a_wrong_rule_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=rf"constraint #1 \(rule\): .*{message}"):
        Problem(DOMAINS, [rule(text)])


def test_a_word_that_is_a_value_and_a_comparable_variable_must_be_quoted():
    domains = {"a": ["b", "c"], "b": ["b", "c"]}
    with pytest.raises(InputError, match="both a value and a variable"):
        Problem(domains, [rule("a = b")])
    assert solution_set(Problem(domains, [rule("a = 'b'")])) == {("b", "b"), ("b", "c")}
    assert solution_set(Problem(domains, [rule("a = `b`")])) == {("b", "b"), ("c", "c")}


def test_an_integer_that_a_variable_cannot_take_is_reported():
    with pytest.warns(InputWarning, match="'3' is not in the domain of seats, which has -1, 2, 5"):
        assert len(solution_set(Problem(DOMAINS, [rule("seats != 3")]))) == len(ROWS)


def test_a_cell_in_no_domain_is_reported_and_its_row_is_still_ignored():
    domains = {"engine": ["petrol", "diesel"], "seats": [2, 5]}
    frame = pd.DataFrame({"engine": ["petrol", "Diesel", "petrol"], "seats": [2, 5, 7]})
    message = r"constraint offer \(table\): row 2: 'Diesel' is not in the domain of engine \(did you mean 'diesel'"
    with pytest.warns(InputWarning, match=message) as caught:
        assert solution_set(Problem(domains, [table(frame).named("offer")])) == {("petrol", 2)}
    assert [each.filename for each in caught] == [__file__]
    with pytest.raises(InputError, match=message):
        Problem(domains, [table(frame, strict=True).named("offer")])
    with pytest.raises(InputError, match="row 3: 7 is not in the domain of seats"):
        Problem(domains, [table(frame[["seats"]], strict=True)])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        Problem(domains, [table(frame, strict=False), table(frame[["seats"]])])


def assumed(problem, *texts):
    domains = problem.assumed(typed_assumptions(texts))
    return {problem.names[n]: [problem.decode(n, code) for code in domain] for n, domain in domains.items()}


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["body!=van"], {"body": ["city car", "plug-in", "or"]}),
        (["body = van, city car"], {"body": ["city car", "van"]}),
        (["body in {van,or}", "body != or"], {"body": ["van"]}),
        (["body not in {'city car', van}"], {"body": ["plug-in", "or"]}),
        (["seats=0..9", "engine size==2.0"], {"seats": [2, 5], "engine size": [2]}),
        (["towbar=true", "van=False"], {"towbar": ["yes"], "van": [0]}),
        (["van=true", "van=1", "van!=no"], {"van": [1]}),
        (["van=1", "van=0"], {"van": []}),
    ],
)
def test_assumptions_take_exclusions_sets_and_truths(texts, expected):
    assert assumed(Problem(DOMAINS), *texts) == expected


def test_a_value_or_a_name_that_holds_a_sign_comes_first():
    problem = Problem({"x": ["a,b", "a", "b", "!a", "=", "*"], "made in": ["true", "maybe"]})
    for value in ("a,b", "!a", "=", "*"):
        assert assumed(problem, f"x={value}") == {"x": [value]}
    assert assumed(problem, "made in = true") == {"made in": ["true"]}
    assert assumed(read("c 1 USB=m\np cnf 1 0\n"), "USB=m!=yes") == {"x1": [0]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("body!=vann", "did you mean 'van'"),
        ("seats=2,3", "'3' is not in the domain of seats"),
        ("seats=true", "not in the domain"),
        ("bdy=van", "did you mean 'body'"),
        ("body=", "not in the domain"),
        ("body", "NAME=VALUE"),
    ],
)
def test_a_wrong_assumption_is_refused(text, message):
    with pytest.raises(UsageError, match=message):
        assumed(Problem(DOMAINS), text)


def test_python_truths_stand_for_yes_and_no():
    problem = Problem(DOMAINS)
    assert problem.encode("towbar", True) == problem.encode("towbar", "yes")
