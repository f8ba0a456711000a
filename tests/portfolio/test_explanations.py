"""Conflicts, rules and repairs against brute force, and the command `why`."""

import itertools
import json
import random
from pathlib import Path

import pytest
from click.testing import CliRunner
from random_globals import MAKERS, Draw
from small_problems import brute_force, problem_of, random_problem, table

import portfolio
from portfolio.cli import portfolio as cli
from portfolio.configuration.explanations import explain_conflict
from portfolio.configuration.searching import Searcher
from portfolio.constraints import all_different, clause, predicate
from portfolio.solvers import Budget, Domain, Literal, describe_constraint

CAR = Path(__file__).parents[2] / "data/samples/car.xml"


def meets(solutions, literals):
    return any(all(each[variable] in values for variable, values in literals) for each in solutions)


def check_against_brute_force(problem, draw):
    solutions, searcher = brute_force(problem), Searcher(problem)

    def literal(variable):
        values = list(problem.domains[variable])
        return Literal(variable, Domain.of(draw.sample(values, draw.choice([1, 1, (len(values) + 1) // 2]))))

    def rules_allow(rules, literals):
        constraints = [problem.constraints[position] for rule in rules for position in rule.positions]
        return meets(brute_force(problem.restated(problem.domains, constraints)), literals)

    count = len(problem.names)
    for _ in range(3 if solutions else 1):
        chosen = {problem.names[each]: literal(each) for each in draw.sample(range(count), draw.randint(0, count))}
        wanted = [literal(draw.randrange(count)) for _ in range(draw.randint(0, 1))]
        why = explain_conflict(searcher, Budget, dict(chosen.values()), wanted)
        assert (why is None) == meets(solutions, [*wanted, *chosen.values()])
        if why is None:
            continue
        blamed = [chosen[name] for name in why.choices]
        assert not meets(solutions, [*wanted, *blamed])
        assert all(meets(solutions, [*wanted, *set(blamed) - {each}]) for each in blamed)

        literals = [*wanted, *blamed] if solutions else []
        assert not rules_allow(why.rules, literals)
        assert all(rules_allow(set(why.rules) - {each}, literals) for each in why.rules)

        repairs = []
        for dropped in (set(each) for size in range(count + 1) for each in itertools.combinations(chosen, size)):
            kept = [each for name, each in chosen.items() if name not in dropped]
            if not any(each < dropped for each in repairs) and meets(solutions, [*wanted, *kept]):
                repairs.append(dropped)
        assert sorted(map(sorted, why.repairs)) == sorted(map(sorted, repairs))
        assert list(map(len, why.repairs)) == list(map(len, repairs))


def test_tables_and_predicates():
    for seed in range(120):
        check_against_brute_force(random_problem(seed), random.Random(seed))


def test_clauses_among_which_some_are_one_rule():
    for seed in range(40):
        draw = random.Random(seed)
        scopes = [draw.sample(range(8), draw.choice([2, 2, 3])) for _ in range(draw.randint(6, 30))]
        clauses = [table(scope, [[draw.randint(0, 1) for _ in scope]], supports=False) for scope in scopes]
        for each in clauses:
            each.text = draw.choice(["", "", "", "one", "another"])
        check_against_brute_force(problem_of([(0, 1)] * 8, clauses), draw)


@pytest.mark.parametrize("name", MAKERS)
def test_global_constraints(name):
    for seed in range(3):
        draw = Draw(seed)
        constraints = [MAKERS[each](draw, 2) for each in (name, "clause", name)]
        check_against_brute_force(problem_of(draw.domains, constraints), random.Random(seed))


def test_a_long_chain_among_other_rules():
    names = [f"x{number}" for number in range(300)]
    links = [clause([after], [before]).named(before) for before, after in itertools.pairwise(names)]
    searcher = Searcher(portfolio.Problem(dict.fromkeys(names, (0, 1)), links))
    why = explain_conflict(searcher, Budget, {20: Domain.of([1]), 150: Domain.of([0]), 290: Domain.of([1])})
    assert (why.choices, sorted(why.repairs)) == (["x20", "x150"], [["x150"], ["x20"]])
    assert [rule.name for rule in why.rules] == names[20:150]


def test_domains_too_wide_to_learn_on():
    rules = [predicate(text).named(text) for text in ("lt(x,y)", "ne(x,z)", "le(y,z)")]
    searcher = Searcher(portfolio.Problem(dict.fromkeys("xyzw", range(10**7)), rules))
    why = explain_conflict(searcher, Budget, {3: Domain.of([1]), 0: Domain.of([70]), 2: Domain.of([50])})
    assert (why.choices, sorted(why.repairs)) == (["x", "z"], [["x"], ["z"]])
    assert [rule.text for rule in why.rules] == ["x < y", "y <= z"]


def test_the_first_repairs_come_without_a_walk_through_all():
    names = [f"x{number}" for number in range(60)]
    pairs = [clause([], names[start : start + 2]) for start in range(0, 60, 2)]
    searcher = Searcher(portfolio.Problem(dict.fromkeys(names, (0, 1)), pairs))
    why = explain_conflict(searcher, Budget, dict.fromkeys(range(60), Domain.of([1])))
    assert len({frozenset(each) for each in why.repairs}) == 100
    assert set(map(len, why.repairs)) == {30}


@pytest.mark.parametrize(
    ("statement", "text"),
    [
        (table([0, 1, 2], [[0, 1, 1]], supports=False), "b and c -> a"),
        (table([1, 3], [[1, 4]], supports=False), "not (b and n = 4)"),
        (table([0, 1], [[0, 1], [1, 1]], supports=False), "the forbidden combinations of a, b"),
        (clause(["a"], ["b"]), "a or not b"),
        (predicate("imp(eq(body,van),or(a,not(and(b,c))))"), "body = van -> a or not (b and c)"),
        (predicate("le(mul(add(a,b),2),sub(n,sub(c,1)))"), "(a + b) * 2 <= n - (c - 1)"),
        (predicate("iff(notin(n,set(1,2)),ne(a,b,n))"), "n not in {1, 2} <-> ne(a, b, n)"),
        (all_different(["a", "b", "n"]), "allDifferent on a, b, n"),
    ],
)
def test_rules_are_worded(statement, text):
    problem = portfolio.Problem({**dict.fromkeys("abc", (0, 1)), "n": range(5), "body": ["van", "bus"]}, [statement])
    assert describe_constraint(problem, problem.constraints[0]) == text


def why(*words):
    result = CliRunner().invoke(cli, ["why", *map(str, words)])
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_command_names_choices_rules_and_repairs():
    words = [CAR, "--assume", "towbar=yes", "--assume", "roof=steel", "--assume", "body=hatchback"]
    assert sorted(why(*words).splitlines()) == [
        "choice body = hatchback",
        "choice towbar = yes",
        "repair drop body = hatchback",
        "repair drop towbar = yes",
        f"rule {CAR}:23: platform: the allowed combinations of body, engine, drive",
        f"rule {CAR}:49: towing: the allowed combinations of towbar, engine, drive",
        "s UNSATISFIABLE",
    ]
    found = json.loads(why(*words, "--json", "--repairs", 1))
    assert (found["choices"], len(found["repairs"]), found["more_repairs"]) == (["towbar", "body"], 1, True)
    assert [(rule["name"], rule["line"]) for rule in found["rules"]] == [("platform", 23), ("towing", 49)]
    assert why(CAR, "--quiet") == "s SATISFIABLE\n"


def test_the_command_finds_the_rules_that_contradict_each_other(tmp_path):
    (file := tmp_path / "radio.cnf").write_text("c 1 Car\nc 2 Radio\np cnf 3 4\n1 0\n2 3 0\n-1 2 0\n-2 -1 0\n")
    rules = [(rule["line"], rule["text"]) for rule in json.loads(why(file, "--json"))["rules"]]
    assert rules == [(4, "Car"), (6, "Car -> Radio"), (7, "not (Radio and Car)")]


def test_a_stopped_command_says_so(tmp_path):
    portfolio.write(portfolio.generate("pigeonhole", pigeons=4), tmp_path / "pigeons.xml")
    result = CliRunner().invoke(cli, ["why", str(tmp_path / "pigeons.xml"), "--json", "--timeout", "1e-9"])
    assert (result.exit_code, json.loads(result.stdout)["stopped_by"]) == (3, "time")
