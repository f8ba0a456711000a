"""`count`, `sample` and `compile`, as functions and as commands."""

import json
import math
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner
from scipy.stats import chisquare

import portfolio
from portfolio import counting
from portfolio.cli import portfolio as cli

ROOT = Path(__file__).parents[2]
CAR, CASES = ROOT / "data/samples/car.xml", ROOT / "tests/cases"
WEIGHTED, PROJECTED = CASES / "dialects/weighted-literals.cnf", CASES / "dialects/projected-ind.cnf"
CARS = list(portfolio.solutions(CAR))


def run(*words, status=0):
    digits = sys.get_int_max_str_digits()
    result = CliRunner().invoke(cli, list(map(str, words)))
    sys.set_int_max_str_digits(digits)
    assert result.exit_code == status, result.output
    return result.stderr if status else result.stdout


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("alldiff300.xml", lambda: math.factorial(300)),
        ("cycle99999999.xml", lambda: 0),
        ("free100000.xml", lambda: 9 * 10**99999),
        ("longclause30.cnf", lambda: 2**30 - 1),
        ("sum30.xml", lambda: math.comb(30, 15)),
        ("width10000.xml", lambda: math.comb(10**4 + 1, 3)),
        ("width10000000.xml", lambda: math.comb(10**7 + 1, 3)),
    ],
)
def test_large_but_simple_problems_are_counted(file, expected):
    assert portfolio.count(CASES / "growth" / file, timeout=60) - expected() == 0


def test_each_value_is_counted_under_assumptions():
    estates = [car for car in CARS if car["body"] == "estate"]
    counts = portfolio.counts(CAR, assume={"body": "estate"})
    assert counts["body"] == {"hatchback": 0, "estate": len(estates), "coupe": 0, "van": 0}
    assert {name: +Counter(counts[name]) for name in counts} == {n: Counter(car[n] for car in estates) for n in CARS[0]}
    printed = json.loads(run("count", CAR, "--each", "--assume", "body=estate", "--json"))
    assert printed["counts"] == json.loads(json.dumps(counts))
    assert f"v body=estate {len(estates)}\n" in run("count", CAR, "--each")


def test_an_impossible_assumption_leaves_zeros_and_no_sample():
    assert portfolio.counts(CAR, assume={"body": []})["towbar"] == {"no": 0, "yes": 0}
    assert portfolio.sample(CAR, 3, assume={"body": []}) == []
    assert portfolio.weighted_count(CAR, assume={"body": []}) == 0
    assert run("sample", CAR, "-q", "--assume", "body=van", "--assume", "body=coupe") == "s UNSATISFIABLE\n"


def test_names_follow_over_before_or_after_the_file():
    expected = len({(car["body"], car["seats"]) for car in CARS})
    assert portfolio.count(CAR, over=["body", "seats"]) == expected
    assert (portfolio.count(CAR, over="body"), portfolio.count(CAR, over=[])) == (4, 1)
    for words in ([CAR, "--over", "body", "seats"], ["--over", "body", "seats", CAR]):
        assert run("count", *words, "-q") == f"s SATISFIABLE\ncount {expected}\n"
    assert "did you mean 'body'" in run("count", CAR, "--over", "bdy", status=2)
    assert "unexpected extra argument" in run("count", CAR, "body", status=2)
    assert portfolio.count(CASES / "growth/sum30.xml", over="x[]") == math.comb(30, 15)
    assert portfolio.count(CASES / "growth/sum30.xml", over=[f"x[{n}]" for n in range(16)]) == 2**16 - 2


def test_a_file_s_projection_holds_unless_it_is_replaced():
    assert [portfolio.count(PROJECTED, **options) for options in ({}, {"plain": True}, {"over": "x3"})] == [4, 10, 2]
    assert portfolio.counts(PROJECTED) == {"x1": {0: 2, 1: 2}, "x2": {0: 2, 1: 2}}
    drawn = set(run("sample", PROJECTED, "-n", 60, "-q").splitlines()[:-1])
    assert drawn == {"v 1 2 0", "v 1 -2 0", "v -1 2 0", "v -1 -2 0"}
    with pytest.raises(portfolio.UnsupportedError, match="btd gives only the plain count"):
        portfolio.count(PROJECTED, algorithm="btd")


def test_literal_weights_are_counted():
    assert portfolio.weighted_count(WEIGHTED) == sum(portfolio.counts(WEIGHTED)["x1"].values()) == Fraction(3, 8)
    assert run("count", WEIGHTED, "-q") == "s SATISFIABLE\ncount 0.375\n"
    assert run("count", WEIGHTED, "-q", "--plain") == "s SATISFIABLE\ncount 10\n"
    printed = json.loads(run("count", WEIGHTED, "--json"))
    assert (printed["count"], printed["exact"], printed["unweighted"]) == (0.375, "3/8", 10)
    with pytest.raises(portfolio.UnsupportedError, match="weighted_count"):
        portfolio.count(WEIGHTED)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("c p weight 1 1/3 0", "4/3"),
        ("c p weight 1 -2 0\nc p weight -1 0.5 0", "-3.5"),
        ("c p weight 1 0 0\nc p weight -1 0 0", "0"),
        ("c p show 1 0\nc p weight 1 3 0\nc p weight -1 4 0\nc p weight 2 0.5 0", "7"),
    ],
)
def test_weights_may_be_partial_negative_zero_or_projected(lines, expected, tmp_path):
    (file := tmp_path / "f.cnf").write_text(f"p cnf 2 1\n{lines}\n1 2 0\n")
    assert run("count", file, "-q") == f"s SATISFIABLE\ncount {expected}\n"


def test_a_lone_weight_that_is_no_probability_is_refused(tmp_path):
    (file := tmp_path / "f.cnf").write_text("p cnf 2 1\nc p weight -2 3 0\n1 2 0\n")
    assert "so 2 needs a weight too" in run("count", file, status=1)


def test_weights_can_be_given_by_name():
    vans = sum(car["body"] == "van" for car in CARS)
    assert portfolio.weighted_count(CAR, {"body": {"van": 0.1}}) == len(CARS) - vans * Fraction(9, 10)
    with pytest.raises(portfolio.UsageError, match="no finite number"):
        portfolio.weighted_count(CAR, {"body": {"van": math.inf}})


def test_samples_are_uniform_across_batches_and_repeat_with_their_seed(monkeypatch):
    monkeypatch.setattr(counting, "CODES_A_BATCH", 900)
    drawn = Counter(tuple(car.values()) for car in portfolio.sample(CAR, 3000, seed=1))
    assert set(drawn) == {tuple(car.values()) for car in CARS}
    assert chisquare(list(drawn.values())).pvalue > 0.001
    printed = json.loads(run("sample", CAR, "-n", 5, "--seed", 2, "--json"))["solutions"]
    assert printed == portfolio.sample(CAR, 5, seed=2) != portfolio.sample(CAR, 5, seed=3)


def test_a_compiled_file_answers_like_the_problem(tmp_path):
    run("compile", CAR, "-o", saved := tmp_path / "car.circuit")
    for words in (["--each"], ["--assume", "towbar=yes"]):
        assert run("count", CAR, "-q", "--circuit", saved, *words) == run("count", CAR, "-q", *words)
    assert all(
        car in CARS and car["seats"] == 2 for car in portfolio.sample(CAR, 9, circuit=saved, assume={"seats": 2})
    )
    assert portfolio.count(CAR, circuit=portfolio.compile_diagram(CAR)) == len(CARS)
    assert "was not made from" in run("count", PROJECTED, "--circuit", saved, status=1)
    assert "other variables" in run("count", CAR, "--circuit", saved, "--over", "body", status=2)
    assert "all the solutions" in run("compile", CAR, "-o", saved, "--assume", "seats=2", status=2)


def test_compile_overwrites_no_input_and_keeps_its_limit(tmp_path):
    (copy := tmp_path / "car.xml").write_bytes(CAR.read_bytes())
    assert "would be overwritten" in run("compile", copy, "-o", copy, status=2)
    with pytest.raises(portfolio.CountStopped):
        portfolio.compile_diagram(CASES / "growth/alldiff300.xml", timeout=0.2)
