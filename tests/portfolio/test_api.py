import csv
import io
from pathlib import Path

import pytest
from small_problems import brute_force, random_problem

import portfolio
from portfolio.constraints import predicate
from portfolio.models import Model

ROOT = Path(__file__).parents[2]
CAR = ROOT / "data/samples/car.xml"
with open(ROOT / "tests/cases/COUNTS.tsv") as counts:
    CASES = [(row["file"], int(row["solutions"])) for row in csv.DictReader(counts, delimiter="\t")]


@pytest.mark.parametrize(("file", "expected"), CASES)
def test_awkward_cases(file, expected):
    path = ROOT / "tests/cases" / file
    assert portfolio.count(path) == len(list(portfolio.solutions(path))) == expected
    assert portfolio.solve(path).status == portfolio.minimal(path).status == ("SAT" if expected else "UNSAT")


@pytest.mark.parametrize("algorithm", ["auto", "pertuple", "allsol", "perfb", "btd", "clusters(auto)"])
def test_minimal_counts_each_stated_constraint_on_its_own(algorithm):
    for seed in range(30):
        problem = random_problem(seed)
        solutions = brute_force(problem)
        network = portfolio.minimal(problem, algorithm=algorithm)
        assert list(network.domains.values()) == [sorted(set(column)) for column in zip(*solutions, strict=True)]
        assert network.tuples == sum(
            len({tuple(each[variable] for variable in constraint.scope) for each in solutions})
            for constraint in problem.constraints
        )
        assert brute_force(network.problem) == solutions


def test_assumptions_answer_what_is_still_possible():
    everything = list(portfolio.solutions(CAR))
    for assume in [{"engine": "electric"}, {"towbar": "yes", "seats": 7}, {"body": ["van", "coupe"]}]:
        allowed = {name: value if isinstance(value, list) else [value] for name, value in assume.items()}
        matching = [each for each in everything if all(each[name] in allowed[name] for name in allowed)]
        network = portfolio.minimal(CAR, assume=assume)
        assert {name: set(values) for name, values in network.domains.items()} == {
            name: {each[name] for each in matching} for name in matching[0]
        }
        frame = network.tables["powertrain"]
        assert set(frame.itertuples(index=False)) == {tuple(each[name] for name in frame) for each in matching}
        assert portfolio.count(CAR, assume=assume) == len(matching)


def test_impossible_assumptions_leave_nothing(tmp_path):
    network = portfolio.minimal(CAR, assume={"engine": "electric", "seats": 7})
    assert (network.status, network.complete, network.domains, network.tuples) == ("UNSAT", True, {}, 0)
    network.save(tmp_path / "none.xml")
    assert portfolio.count(tmp_path / "none.xml") == 0


@pytest.mark.parametrize("format", ["xcsp3", "xcsp2"])
def test_the_saved_network_is_minimal_and_has_the_same_solutions(tmp_path, format):
    network = portfolio.minimal(CAR)
    network.save(tmp_path / "out.xml", format)
    assert portfolio.count(tmp_path / "out.xml") == portfolio.count(CAR)
    assert portfolio.filter(tmp_path / "out.xml", algorithm="ct").tuples == network.tuples


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "pwct"}, "did you mean 'pw-ct'"),
        ({"algorithm": "pw-ct(dul=full)"}, "did you mean 'dual'"),
        ({"algorithm": "pw-ct(dual=ful)"}, "did you mean 'full'"),
        ({"algorithm": "rstar(m=x)"}, "m must be an integer"),
        ({"algorithm": "clusters(perfb"}, "but found the end"),
        ({"algorithm": "clusters(pertupel)"}, "did you mean 'pertuple'"),
        ({"order": "dom/wdg"}, "did you mean 'dom/wdeg'"),
        ({"assume": {"engin": "petrol"}}, "did you mean 'engine'"),
        ({"assume": {"engine": "petro"}}, "did you mean 'petrol'"),
        ({"timeout": 0}, "timeout must be positive"),
        ({"model": "minimal"}, "for the task 'minimal'"),
    ],
)
def test_wrong_usage_names_the_cause(options, message):
    with pytest.raises(portfolio.UsageError, match=message):
        portfolio.solve(CAR, **options)


def test_a_limit_is_never_taken_for_an_answer():
    hard = portfolio.generate("model-b", variables=80, values=30, tightness=0.25)
    result = portfolio.solve(hard, timeout=0.2)
    assert (result.status, result.complete, result.stopped_by) == ("UNKNOWN", False, "time")
    network = portfolio.minimal(hard, timeout=0.5)
    assert (network.status, network.complete, len(network.domains)) == ("UNKNOWN", False, 80)
    with pytest.raises(portfolio.CountStopped):
        portfolio.count(hard, timeout=0.2, algorithm="ct")
    with pytest.raises(portfolio.Stopped):
        list(portfolio.solutions(hard, timeout=0.2))


def test_search_depth_is_not_bound_by_the_stack():
    clauses = "".join(f"-{number} -{number + 1} 0\n" for number in range(1, 100_000))
    problem = portfolio.load(io.BytesIO(f"p cnf 100000 99999\n{clauses}".encode()))
    assert portfolio.solve(problem, algorithm="ct").statistics["deepest"] == 100_000


def test_a_possible_overflow_is_refused():
    problem = portfolio.Problem({"x": [1, 2**40], "y": [1, 2**40]}, [predicate("gt(mul(x,y),0)")])
    with pytest.raises(portfolio.UnsupportedError, match="overflow"):
        portfolio.solve(problem)


def test_a_model_never_runs_a_name_that_is_not_in_the_registry(tmp_path):
    command = f"touch {tmp_path}/ran"
    model = Model(task="search", learner="tree", algorithms=(command, "pw-ct"), cutoff=1, typical_seconds=(1, 1))
    result = portfolio.solve(portfolio.generate("pigeonhole", pigeons=10), model=model)
    assert (result.status, result.algorithm) == ("UNSAT", "pw-ct")
    assert not (tmp_path / "ran").exists()
