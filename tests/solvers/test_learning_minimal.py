"""`minimal` on the learning search, against the projections of all solutions."""

import json
import os
import pickle
import random
from pathlib import Path

import pytest
from click.testing import CliRunner
from random_globals import MAKERS, Draw
from small_problems import brute_force, engine_for, problem_of, random_problem, table

import portfolio
from portfolio.cli.minimal import command
from portfolio.solvers import Budget, Domain, Engine, Remainder, SearchOptions, Stopped, learning_minimiser
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import Call, Variable

SEEDS = range(int(os.environ.get("CONFORMANCE_SEEDS", "40")))
GROWTH = Path(__file__).parents[1] / "cases" / "growth"


def clauses_of(draw, variables, lengths):
    scopes = [draw.sample(variables, length) for length in lengths]
    return [table(scope, [[draw.randrange(2) for _ in scope]], False) for scope in scopes]


def formula(seed):
    """Long clauses, some of one scope, among short ones, a unit and a parity."""
    draw = random.Random(seed)
    lengths = [1, *[2] * draw.randint(2, 7), *[3] * draw.randint(0, 12), 6, 7, 8, 9, 11, 11]
    parity = Intension.of(Call("xor", tuple(map(Variable, draw.sample(range(11), 3)))))
    return problem_of([range(2)] * 11, [*clauses_of(draw, range(11), lengths), *[parity] * (seed % 2)])


def with_globals(seed):
    draw = Draw(seed)
    return problem_of(draw.domains, [MAKERS[draw.choice(list(MAKERS))](draw, 3) for _ in range(2)])


def left_in(remainder):
    tables = {place: remainder.table(place) for place in remainder.places}
    assert all(remainder.tuple_count(place) == len(rows) for place, (_, rows) in tables.items())
    rows = {place: (scope, list(map(tuple, rows.tolist()))) for place, (scope, rows) in tables.items()}
    return [list(domain) for domain in remainder.domains], rows


@pytest.mark.parametrize("make", [random_problem, formula, with_globals])
def test_gives_the_projections_of_the_solutions(make):
    for seed in SEEDS:
        solutions = brute_force(problem := make(seed))
        result = portfolio.minimal(problem, algorithm="cdcl")
        values = portfolio.minimal(problem, values_only=True)
        assert result.status == values.status == ("SAT" if solutions else "UNSAT"), seed
        assert (values.domains, values.tuples, values.algorithm) == (result.domains, None, "cdcl"), seed
        if solutions:
            domains, tables = left_in(result._remainder)
            assert domains == [sorted(set(column)) for column in zip(*solutions, strict=True)], seed
            for scope, rows in tables.values():
                assert rows == sorted({tuple(each[variable] for variable in scope) for each in solutions}), seed


class Stuttering(Budget):
    """Stops the compiled code at each of its polls."""

    def tick(self):
        raise Stopped("slice")


def many_pools(seed):
    draw = random.Random(seed)
    return problem_of([range(2)] * 90, clauses_of(draw, range(90), [2] * 30 + [3] * 170 + [9] * 25))


def ternary(seed):
    return portfolio.generate("model-b", seed=seed, arity=3, variables=14, values=6, constraints=24, tightness=0.55)


@pytest.mark.parametrize("make", [many_pools, ternary])
def test_stops_lose_nothing_and_it_ends_where_tree_search_does(make):
    for seed in SEEDS[::14]:
        problem = make(seed)
        domains, tables = expected = left_in(portfolio.minimal(problem, algorithm="ct")._remainder)
        engine, stops = Engine(engine_for(problem).network, Stuttering()), 0
        minimiser = learning_minimiser(engine, SearchOptions(), apart=True)
        while True:
            try:
                assert minimiser.run()
                break
            except Stopped:
                stops += 1
            if stops.bit_count() == 1:
                partial_domains, partial = left_in(Remainder(problem, engine, left=minimiser.tuples_left))
                assert all(set(a) <= set(b) for a, b in zip(domains, partial_domains, strict=True))
                assert all(set(rows) <= set(partial[place][1]) for place, (_, rows) in tables.items())
        assert stops > 1
        assert left_in(Remainder(problem, engine, left=minimiser.tuples_left)) == expected


def test_formulas_go_to_it_unless_the_tree_search_is_asked_for():
    problem = formula(0)
    assert portfolio.minimal(problem).algorithm == "cdcl"
    assert [turn.algorithm for turn in portfolio.explain(problem, task="minimal").turns] == ["cdcl"]
    named = portfolio.minimal(problem, algorithm="pertuple")
    assert (named.algorithm, named.notes) == ("cdcl", ["pertuple handed the job to cdcl"])
    plain = portfolio.minimal(problem, algorithm="pertuple", order="lex")
    assert (plain.algorithm, plain.tuples) == ("pertuple", named.tuples)
    assert pickle.loads(pickle.dumps(named)).tuples == named.tuples
    assert portfolio.minimal(ternary(0), algorithm="pertuple").algorithm == "pertuple"


@pytest.mark.parametrize("algorithm", ["auto", "allsol"])
def test_values_only_keeps_the_stated_tables_and_heeds_assumptions(algorithm):
    problem = formula(2)
    solutions = brute_force(problem)
    assume = {"v3": solutions[0][3]}
    result = portfolio.minimal(problem, values_only=True, algorithm=algorithm, assume=assume)
    assert result.domains == portfolio.minimal(problem, assume=assume).domains
    assert (result.tuples, result.tables, result.problem.constraints) == (None, {}, problem.constraints)
    assert brute_force(result.problem) == [each for each in solutions if each[3] == assume["v3"]]


def test_the_command_prints_no_tuples_with_values_only(tmp_path):
    (path := tmp_path / "small.cnf").write_text("p cnf 3 2\n1 2 0\n1 -2 0\n")
    lines = CliRunner().invoke(command, [str(path), "--values-only"]).output.splitlines()
    assert lines[-5:] == ["s SATISFIABLE", "c 5 values are left", "d x1: 1", "d x2: 0 1", "d x3: 0 1"]
    fields = json.loads(CliRunner().invoke(command, [str(path), "--values-only", "--json"]).output)
    assert (fields["domains"]["x1"], fields["tuples"], fields["complete"]) == ([1], None, True)


def test_a_shuffled_chain_of_implications_needs_one_search():
    links = [table((number, number + 1), [(1, 0)], False) for number in range(2999)]
    result = portfolio.minimal(problem_of([range(2)] * 3000, random.Random(0).sample(links, len(links))))
    assert result.tuples == 3 * len(links)
    assert result.nodes <= 3000


@pytest.mark.parametrize(
    ("name", "values", "most_solutions"), [("alldiff300", 90_000, 90_000), ("width10000000", 29_999_997, 10)]
)
def test_large_domains_need_few_searches(name, values, most_solutions):
    result = portfolio.minimal(GROWTH / f"{name}.xml")
    assert sum(len(run) for runs in result.ranges.values() for run in runs) == values
    assert result.nodes < 1000
    assert result.statistics["solutions"] <= most_solutions


def test_a_cycle_of_differences_is_refuted_just_where_it_is_negative():
    statuses = set()
    for seed in SEEDS:
        draw = random.Random(seed)
        lengths = [draw.randint(-3, 3) for _ in range(draw.randint(2, 5))]
        ahead = [Call("add", (Variable((place + 1) % len(lengths)), each)) for place, each in enumerate(lengths)]
        cycle = [Intension.of(Call("le", (Variable(place), each))) for place, each in enumerate(ahead)]
        width = 10**8 if sum(lengths) < 0 else 70_000
        problem = portfolio.Problem({f"x{place}": Domain.between(0, width) for place in range(len(lengths))}, cycle)
        if sum(lengths) < 0 or seed % 4 == 0:
            statuses.add(status := portfolio.minimal(problem, timeout=20).status)
            assert status == ("UNSAT" if sum(lengths) < 0 else "SAT"), seed
    assert statuses == {"SAT", "UNSAT"}
