import json
import random
from itertools import product

import pandas as pd
import pytest
from click.testing import CliRunner
from format_samples import read, xcsp2, xcsp3

from portfolio import maximize, minimize
from portfolio.cli import check
from portfolio.constraints import predicate, table
from portfolio.solvers import Domain, InputError, Problem, UnsupportedError, encode, load, solution_lines, write
from portfolio.solvers.formats import read_solution
from portfolio.solvers.problem import costing
from portfolio.solvers.problem.expression import Call, Variable
from portfolio.solvers.problem.objective import KINDS, CostTable, Objective
from portfolio.solvers.problem.terms import evaluate


def valued(problem):
    """By brute force: each solution, in the user's own values, with the objective's value."""
    return {
        tuple(problem.decode(*pair) for pair in enumerate(values)): problem.objective.value(values)
        for values in product(*problem.domains)
        if not problem.violations(values)
    }


def everywhere(function):
    return {row: value for row in product(range(4), repeat=4) if (value := function(*row)) is not None}


def optimising(objective):
    return xcsp3("").replace("</instance>", f"<objectives>{objective}</objectives></instance>")


@pytest.mark.parametrize(
    ("kind", "content", "meaning"),
    [
        ("", "x[1]", lambda a, b, c, d: b),
        ("expression", "\n add (x[0], mul(x[1], 3))", lambda a, b, c, d: a + 3 * b),
        ("", "div(x[0],x[1])", lambda a, b, c, d: a // b if b else None),
        ("sum", "x[]", lambda a, b, c, d: a + b + c + d),
        ("sum", "<list> x[0..2] </list><coeffs> -1 2x2 </coeffs>", lambda a, b, c, d: 2 * (b + c) - a),
        ("sum", "<list> x[0..1] </list><coeffs> x[2..3] </coeffs>", lambda a, b, c, d: a * c + b * d),
        ("sum", "<list> eq(x[0], 1) dist(x[1],x[2]) </list>", lambda a, b, c, d: (a == 1) + abs(b - c)),
        ("product", "<list> x[0..1] </list><coeffs> 2 3 </coeffs>", lambda a, b, c, d: 6 * a * b),
        ("minimum", "<list> x[0..1] </list><coeffs> 2 3 </coeffs>", lambda a, b, c, d: min(2 * a, 3 * b)),
        ("maximum", "add(x[0],1) x[3]", lambda a, b, c, d: max(a + 1, d)),
        ("nValues", "x[]", lambda *row: len(set(row))),
        ("lex", "x[2] x[0]", lambda a, b, c, d: (c, a)),
    ],
)
@pytest.mark.parametrize("tag", ["minimize", "maximize"])
def test_xcsp3_objectives_mean_what_they_say(tag, kind, content, meaning):
    attribute = f'type="{kind}"' if kind else ""
    text = optimising(f"<{tag} {attribute}>{content}</{tag}>")
    problem = read(text)
    assert valued(problem) == everywhere(meaning)
    assert problem.objective.maximise == (tag == "maximize")
    assert read(text, ignore_objective=True).objective is None


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("<minimize> x[] </minimize>", "needs a type"),
        ("<minimize/>", "is empty"),
        ('<minimize type="maximun"> x[] </minimize>', "did you mean 'maximum'"),
        ('<minimize type="sum"><list> x[] </list><coeffs> 1 </coeffs></minimize>', "4 items but 1 coefficients"),
        ("<minimize> x[0] </minimize><maximize> x[1] </maximize>", "only one objective"),
    ],
)
def test_a_bad_objective_is_refused_by_line(objective, message):
    with pytest.raises(InputError, match=f":6: .*{message}"):
        read(optimising(objective))


WEIGHTED = xcsp2(
    '<constraint name="A" scope="a b" reference="Soft"/><constraint name="B" scope="c" reference="Only"/>'
    '<constraint name="C" scope="c d" reference="F"><parameters>d c 2</parameters></constraint>',
    '<relations><relation name="Soft" semantics="soft" defaultCost="1">12:0 0|0 1| 3: 1 1|0:2 2</relation>'
    '<relation name="Only" semantics="soft" defaultCost="infinity">2:0|1|5:3</relation></relations>'
    '<functions><function name="F" return="int"><parameters>int X int Y int Z</parameters>'
    "<expression><functional>mul(Z,mul(X,Y))</functional></expression></function></functions>",
).replace("<constraints>", '<constraints initialCost="3" maximalCost="12">')


def weighted_parts(a, b, c, d):
    return {(0, 0): 12, (0, 1): 12, (1, 1): 3, (2, 2): 0}.get((a, b), 1), {0: 2, 1: 2, 3: 5}.get(c, 12), 2 * c * d


def test_a_weighted_problem_adds_its_costs_up_to_the_maximal_one():
    totals = everywhere(lambda *row: 3 + sum(weighted_parts(*row)))
    assert 12 in totals.values()
    assert valued(read(WEIGHTED)) == {row: total for row, total in totals.items() if total < 12}
    hard = read(WEIGHTED, ignore_objective=True)
    assert {row for row in totals if not hard.violations(row)} == {
        row for row in totals if max(weighted_parts(*row)) < 12
    }


def test_a_tuple_may_have_only_one_cost():
    with pytest.raises(InputError, match="'1 1' is given two costs"):
        read(WEIGHTED.replace("0:2 2", "0:1 1"))


MAXSAT = "p wcnf 3 5 20\n20 1 2 0\n3 -1 0\n4 -2 3 0\n5 -3 0\n1 0\n"


def test_a_weighted_formula_costs_its_false_clauses():
    problem = read(MAXSAT)
    rows = product((0, 1), repeat=3)
    assert valued(problem) == {(a, b, c): 3 * a + 4 * (b > c) + 5 * c + 1 for a, b, c in rows if a or b}
    assert solution_lines(problem, [1, 0, 0]) == ["v 100"]
    assert read_solution(problem, "v 100") == read_solution(problem, "v 1 -2 -3") == [1, 0, 0]


CAR = {"engine": ["petrol", "plug-in hybrid"], "seats": [2, 5], "doors": [2, 3]}


@pytest.mark.parametrize(
    ("goal", "meaning"),
    [
        (minimize("seats"), lambda engine, seats, doors: seats),
        (maximize("sub(seats,eq(engine,petrol))"), lambda engine, seats, doors: seats - (engine == "petrol")),
        (minimize(iter(["seats", "doors"]), [2, "seats"]), lambda engine, seats, doors: 2 * seats + seats * doors),
        (minimize({"seats": 3, "sqr(doors)": -1}), lambda engine, seats, doors: 3 * seats - doors**2),
        (minimize(pd.Series({"seats": 3, "doors": 2})), lambda engine, seats, doors: 3 * seats + 2 * doors),
        (minimize(pd.Series(["seats", "doors"])), lambda engine, seats, doors: seats + doors),
        (
            minimize({"engine": {"plug-in hybrid": 9}, "seats": {"5": 2}, "doors": 1}),
            lambda engine, seats, doors: 9 * (engine != "petrol") + 2 * (seats == 5) + doors,
        ),
        (minimize({("engine", "seats"): {("petrol", 5): 7}}), lambda *row: 7 * (row[:2] == ("petrol", 5))),
        (minimize({"engine": {"petrol": 4}, "seats": 1}, kind="maximum"), lambda e, s, d: max(4 * (e == "petrol"), s)),
        (minimize(["engine", "seats", "doors"], kind="n_values"), lambda *row: len(set(row))),
        (maximize(["doors", "seats"], kind="lex"), lambda engine, seats, doors: (doors, seats)),
    ],
)
def test_objectives_stated_in_python(goal, meaning, tmp_path):
    problem = Problem(CAR, objective=goal)
    assert valued(problem) == {row: meaning(*row) for row in product(*CAR.values())}
    write(problem, tmp_path / "car.xml")
    assert valued(load(tmp_path / "car.xml")) == valued(problem)


@pytest.mark.parametrize(
    ("state", "message"),
    [
        (lambda: "seats", "make one with portfolio.minimize"),
        (lambda: minimize("seat"), "did you mean 'seats'"),
        (lambda: minimize("2*seats + doors"), "functional notation"),
        (lambda: minimize(lambda seats: seats), "cannot be a function"),
        (lambda: minimize("engine"), "give prices by value"),
        (lambda: minimize({"engine": {"petrl": 1}}), "not in the domain of engine .did you mean 'petrol'"),
        (lambda: minimize({"seats": {2: 9.99}}), "smaller unit"),
        (lambda: minimize(["seats"], [1, 2]), "1 items but 2 coefficients"),
        (lambda: minimize({"seats", "doors"}, [1, 2]), "a set has no order"),
        (lambda: minimize("seats", kind="summ"), "did you mean 'sum'"),
        (lambda: minimize([], kind="maximum"), "at least one item"),
    ],
)
def test_a_bad_objective_in_python_gets_a_clear_error(state, message):
    with pytest.raises(InputError, match=message):
        Problem(CAR, objective=state())


def test_an_objective_among_the_constraints_is_pointed_out():
    with pytest.raises(InputError, match="objective="):
        Problem(CAR, [minimize("seats")])


def random_problem(generator, values):
    def term(depth):
        if not depth or generator.random() < 0.4:
            return generator.choice([*map(Variable, range(3)), generator.randint(-1, 3)])
        name = generator.choice(["add", "add", "sub", "mul", "mul", "neg", "not", "and", "div", "max", "eq", "dist"])
        return Call(name, tuple(term(depth - 1) for _ in range(1 if name in ("neg", "not") else 2)))

    def cost_table():
        scope = tuple(generator.choices(range(3), k=generator.randint(0, 3)))
        rows = [tuple(generator.choices(values, k=len(scope))) for _ in range(generator.randint(0, 4))]
        return CostTable(scope, {row: generator.randint(-1, 6) for row in rows}, generator.randint(0, 3))

    kind = generator.choice(["sum"] * 4 + [*KINDS, "lex"])
    items = tuple(term(2) for _ in range(generator.randint(kind != "sum", 3)))
    weights = tuple(generator.choice([1, 1, 2, 0, -1, Variable(0)]) for _ in items)
    tables = tuple(cost_table() for _ in range(generator.randint(0, 2) if kind == "sum" else 0))
    maximise = generator.random() < 0.25
    limit = generator.choice([None, generator.randint(0, 9)]) if kind == "sum" and not maximise else None
    domains = {
        name: Domain.of(generator.sample(values, generator.randint(len(values) - 1, len(values)))) for name in "abc"
    }
    return Problem(
        domains, [predicate("le(a,add(b,c))")], objective=Objective(items, weights, kind, maximise, tables, limit)
    )


def check_costing(problem):
    sums = problem.costing
    found = []
    for values in product(*sums.domains):
        if all(each.holds(values) for each in (*problem.constraints, *sums.constraints)):
            cost = sums.constant + sum(weight * evaluate(term, values) for weight, term in sums.terms)
            assert sums.lowest <= cost == sums.cost(values) <= sums.highest
            found.append((values[:3], sums.value(cost), cost))
    assert [each[:2] for each in found] == list(valued(problem).items())
    by_cost = [value for _, value, _ in sorted(found, key=lambda each: each[2])]
    assert by_cost == sorted(by_cost, reverse=problem.objective.maximise)


@pytest.mark.parametrize("most_listed", [0, 2**16])
def test_the_weighted_sum_agrees_with_the_stated_objective(most_listed, monkeypatch):
    monkeypatch.setattr(costing, "MOST_LISTED_TUPLES", most_listed)
    generator = random.Random(most_listed)
    for _ in range(150):
        check_costing(random_problem(generator, generator.choice([[0, 1], [-2, 0, 1, 3]])))


@pytest.mark.parametrize(("format", "fewest"), [("xcsp3", 120), ("xcsp2", 30), ("wcnf", 30)])
def test_a_written_objective_has_the_same_values(format, fewest, tmp_path):
    generator, written = random.Random(2), 0
    for _ in range(120):
        problem = random_problem(generator, [0, 1] if format == "wcnf" else [-1, 0, 1, 3])
        try:
            write(problem, tmp_path / "copy", format)
        except UnsupportedError as refusal:
            assert "write XCSP3" in str(refusal)
            continue
        copy = load(tmp_path / "copy")
        assert (valued(copy), copy.objective.maximise) == (valued(problem), problem.objective.maximise)
        written += 1
    assert written >= fewest


def test_a_formula_keeps_its_soft_clauses_or_is_refused(tmp_path):
    write(read(MAXSAT), tmp_path / "copy.wcnf")
    assert sorted((tmp_path / "copy.wcnf").read_text().splitlines()) == sorted(MAXSAT.replace("20", "14").splitlines())
    with pytest.raises(UnsupportedError, match="CNF cannot state an objective"):
        write(read(MAXSAT), tmp_path / "copy.cnf")


@pytest.mark.parametrize("encoding", ["hidden", "dual", "double", "decompose"])
def test_an_encoding_keeps_the_objective(encoding):
    rows = [(0, 1, 2), (1, 1, 1), (2, 0, 0)]
    goal = minimize({"b": 10, "c": {2: 5}})
    problem = Problem(dict.fromkeys("abc", range(3)), [table(list("abc"), rows)], objective=goal)
    assert sorted(valued(encode(problem, encoding)).values()) == [0, 10, 15]


def checked(tmp_path, instance, output, *options):
    (tmp_path / "instance").write_text(instance)
    result = CliRunner().invoke(check.command, [str(tmp_path / "instance"), "-", *options], input=output)
    return result.exit_code, result.stdout


def test_check_values_a_solution_and_rejects_a_wrong_cost(tmp_path):
    text = optimising('<maximize type="sum"> x[0..1] </maximize>')
    lines = "\n".join(solution_lines(read(text), [1, 2, 0, 0], optimal=True))
    assert lines.startswith('v <instantiation type="optimum" cost="3">')
    right = (0, "OK: the solution satisfies all 0 constraints\nobjective 3\n")
    wrong = (1, "INVALID\nthe objective is 3, but the output says 4\n")
    assert checked(tmp_path, text, f"o 1 0.1\no 3 0.2\ns OPTIMUM FOUND\n{lines}") == right
    assert checked(tmp_path, text, f"o 4\n{lines}") == wrong
    assert checked(tmp_path, text, lines.replace('"3"', "'4'")) == wrong
    assert checked(tmp_path, text, json.dumps({"solution": {"x[0]": 1, "x[1]": 2}, "objective": 4})) == wrong
    assert json.loads(checked(tmp_path, text, lines, "--json")[1])["objective"] == 3
    assert checked(tmp_path, text, f"o 4\n{lines}", "--ignore-objective")[0] == 0
    assert checked(tmp_path, MAXSAT, "o 5\nv 010\no 4\nv 100\n")[0] == 0
    assert checked(tmp_path, MAXSAT, "o 6\nv 010\no 4\nv 100\n")[0] == 1


def test_check_reads_a_lex_cost(tmp_path):
    text = optimising('<minimize type="lex"> x[1] x[0] </minimize>')
    lines = "\n".join(solution_lines(read(text), [1, 2, 0, 0]))
    assert checked(tmp_path, text, f"o 2 1\n{lines}")[1].endswith("objective 2 1\n")
    assert checked(tmp_path, text, f"o 2 0\n{lines}")[0] == 1


def test_a_solution_must_give_the_objective_its_variables():
    with pytest.raises(InputError, match=r"no value to x\[1\]"):
        read_solution(read(optimising("<minimize> x[1] </minimize>")), '{"x[0]": 1}')
