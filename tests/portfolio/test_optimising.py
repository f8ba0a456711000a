"""`solve` with an objective: the board, the arms that help each other, and the output."""

import itertools
import json

import numpy as np
import pytest
from click.testing import CliRunner

import portfolio
from portfolio.auto import plans
from portfolio.cli import portfolio as cli
from portfolio.constraints import predicate
from portfolio.models import Guest, Model, Policy
from portfolio.solvers import Algorithm, Domain, Found, Objective, Paused, Solver, UnsupportedError
from portfolio.solvers.catalogue import registry
from portfolio.solvers.problem.expression import Variable

OWN = "auto(libraries=false)"
KNAPSACK = """<instance format="XCSP3" type="COP"><variables><array id="x" size="[4]">0 1</array></variables>
<constraints><sum><list>x[]</list><coeffs>5 4 3 2</coeffs><condition>(le,7)</condition></sum></constraints>
<objectives><maximize type="sum"><list>x[]</list><coeffs>6 5 4 1</coeffs></maximize></objectives></instance>"""


def with_objective(problem, kind="sum", maximise=False, seed=0):
    weights = np.random.default_rng(seed).integers(-5, 9, len(problem.names)).tolist()
    objective = Objective(tuple(map(Variable, range(len(weights)))), tuple(weights), kind, maximise)
    domains = dict(zip(problem.names, problem.domains, strict=True))
    return portfolio.Problem(domains, problem.constraints, objective=objective)


def small(seed=0):
    return portfolio.generate("model-b", seed=seed, variables=5, values=4, constraints=6, tightness=0.3)


def hard():
    return with_objective(portfolio.generate("model-b", variables=70, values=20, constraints=300, tightness=0.25))


def best_value(problem, allowed=lambda codes: True):
    solutions = [codes for codes in itertools.product(*problem.domains) if not problem.violations(codes)]
    values = [problem.objective.value(codes) for codes in solutions if allowed(codes)]
    return (max if problem.objective.maximise else min)(values)


@pytest.mark.parametrize("kind", ["sum", "product", "minimum", "maximum", "nValues", "lex"])
@pytest.mark.parametrize("options", [{}, {"jobs": 2}, {"algorithm": "ct"}, {"algorithm": "btd"}], ids=str)
def test_the_optimum_is_that_of_brute_force(kind, options):
    for seed in range(4):
        problem, seen = with_objective(small(seed), kind, bool(seed % 2), seed), []
        result = portfolio.solve(problem, on_solution=lambda each: seen.append(each.objective), **options)  # noqa: B023
        assert (result.status, result.objective, result.bound) == ("OPTIMAL", best_value(problem), best_value(problem))
        assert problem.objective.value(list(result.solution.values())) == result.objective == seen[-1]
        assert seen == sorted(set(seen), reverse=not problem.objective.maximise)


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat", "sat"])
def test_assumptions_hold_for_every_arm(algorithm):
    problem = with_objective(small(), "lex")
    result = portfolio.solve(problem, algorithm=algorithm, assume={problem.names[0]: [1, 2]})
    assert (result.status, result.objective) == ("OPTIMAL", best_value(problem, lambda codes: codes[0] in (1, 2)))


@pytest.mark.parametrize(
    ("spec", "ran"), [("cp-sat", "cp-sat(workers=2)"), ("cp-sat(presolve=light)", "cp-sat(presolve=light, workers=2)")]
)
def test_jobs_become_the_workers_of_a_library(spec, ran):
    result = portfolio.solve(with_objective(small()), algorithm=spec, jobs=2)
    assert (result.status, result.algorithm) == ("OPTIMAL", ran)


def test_explain_names_the_optimiser_that_starts():
    problem = with_objective(small())
    explained = portfolio.explain(problem)
    assert explained.task == "optimise"
    assert portfolio.solve(problem).notes[0] == f"the model started with {explained.first}"


def test_without_a_solution_there_is_no_objective():
    result = portfolio.solve(with_objective(portfolio.generate("pigeonhole", pigeons=4)))
    assert (result.status, result.objective, result.bound) == ("UNSAT", None, None)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_stop_gives_the_best_solution_and_the_bound(jobs):
    problem, budget, seen = hard(), portfolio.solvers.Budget(60), []

    def stop_at_the_third(result):
        seen.append(result.objective)
        if len(seen) == 3:
            budget.stop("interrupt")

    settings = portfolio.settings.Settings(OWN, jobs=jobs, on_solution=stop_at_the_third)
    result = portfolio.running.SolveRun(problem, settings, budget).first()
    assert (result.status, result.stopped_by, result.objective) == ("SAT", "interrupt", seen[-1])
    assert result.bound < result.objective == problem.objective.value(list(result.solution.values()))
    assert {"cp-sat", "sat"}.isdisjoint(entry["algorithm"] for entry in result.timeline)


def test_the_command_speaks_the_competition_protocol():
    lines = CliRunner().invoke(cli, ["solve", "-", "-q"], input=KNAPSACK).stdout.splitlines()
    place = lines.index("s OPTIMUM FOUND")
    assert lines[place - 1] == "o 9"
    assert all(line.startswith("o ") for line in lines[:place])
    assert 'type="optimum" cost="9"' in lines[place + 1]
    answer = json.loads(CliRunner().invoke(cli, ["solve", "-", "--json"], input=KNAPSACK).stdout)
    assert (answer["status"], answer["objective"], answer["bound"], answer["complete"]) == ("OPTIMAL", 9, 9, True)


def test_a_stopped_command_prints_its_best_solution(tmp_path):
    portfolio.write(hard(), tmp_path / "hard.xml")
    stopped = CliRunner().invoke(cli, ["solve", str(tmp_path / "hard.xml"), "-t", "1.5", "-a", "cdcl"])
    assert (stopped.exit_code, "\ns SATISFIABLE\nc the proven bound is " in stopped.stdout) == (3, True)
    assert CliRunner().invoke(cli, ["check", str(tmp_path / "hard.xml"), "-"], input=stopped.stdout).exit_code == 0


class Scripted(Solver):
    """An arm without an engine, which does what a test says and notes what it is told."""

    nodes = counted = 0
    solutions = count = None

    def __init__(self, script):
        self.script, self.told = script, {}

    def ask(self, assumptions=()):
        return self.script(self)

    def tighten(self, bound):
        self.told["bound"] = bound

    def hint(self, solution):
        self.told["hint"] = list(solution)

    def narrow(self, domains):
        self.told["domains"] = domains


@pytest.fixture
def beside(monkeypatch):
    """Solves with `cdcl` and a scripted guest."""

    def solve(problem, script, after=0):
        arm = Scripted(script)
        entry = Algorithm("scripted", "tests", "", "", stated=lambda *_: arm)
        registry.algorithms()
        monkeypatch.setitem(registry._algorithms, "scripted", entry)
        policy = Policy(first_seconds=0.01, guests=(Guest("scripted", 1, 0.01, after),))
        model = Model(task="optimise", learner="", algorithms=("cdcl",), cutoff=10, typical_seconds=(1,), policy=policy)
        return portfolio.solve(problem, model=model, timeout=60), arm.told

    return solve


def test_one_arm_proves_what_another_has_found(beside):
    def accept(arm):
        arm.least_cost = arm.told.get("bound")
        return Paused("slice")

    problem = hard()
    domains = dict(zip(problem.names, problem.domains, strict=True)) | {"spare": range(9)}
    pruned = [*problem.constraints, predicate(f"lt(spare,{problem.names[0]})"), predicate(f"lt({problem.names[0]},5)")]
    problem = portfolio.Problem(domains, pruned, objective=problem.objective)

    result, told = beside(problem, accept, after=0.01)
    assert (result.status, result.algorithm, result.timeline[-1]["outcome"]) == ("OPTIMAL", "scripted", "optimal")
    assert (told["bound"], told["hint"]) == (result.objective, list(result.solution.values()))
    assert told["domains"][-1] & Domain.between(4, 8) == Domain([])


def crash(_):
    raise UnsupportedError("it crashed")


@pytest.mark.parametrize(("script", "cause"), [(crash, "it crashed"), (lambda _: Found([99] * 5), "a wrong solution")])
def test_an_arm_that_fails_loses_its_turns_and_not_the_run(beside, script, cause):
    problem = with_objective(small())
    result, _ = beside(problem, script)
    assert (result.status, result.objective) == ("OPTIMAL", best_value(problem))
    assert [entry["outcome"] for entry in result.timeline if entry["algorithm"] == "scripted"] == ["refused"]
    assert any(note.startswith("scripted was dropped") and cause in note for note in result.notes)


@pytest.mark.parametrize("objective", [None, Objective((Variable(0),), (1,), maximise=True)])
def test_wide_domains_go_to_a_library_without_a_network(objective, monkeypatch):
    monkeypatch.setattr("portfolio.auto.engines.normalise", lambda *_: 1 / 0)
    domains = dict.fromkeys("abc", range(10**9))
    problem = portfolio.Problem(
        domains, [predicate("eq(add(a,b,c),777777777)"), predicate("lt(a,b)")], objective=objective
    )
    assert plans.network_cost(problem)[0] > plans.MOST_NETWORK_BYTES
    result = portfolio.solve(problem, timeout=60)
    assert (result.algorithm in ("cp-sat", "sat"), result.complete) == (True, True)
    assert result.objective == (objective and 388888888)
