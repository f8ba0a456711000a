"""Who gets a turn under `auto`."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

import portfolio
from portfolio.auto.plans import is_library, policy_for
from portfolio.auto.selection import Selection
from portfolio.features import MEANINGS
from portfolio.models import Model, Policy, Report, Timeline, shipped_outline
from portfolio.settings import Settings
from portfolio.solvers import Algorithm, Budget, build_solver
from portfolio.solvers.catalogue import registry

MESSAGES = "btd(fallback=false)"
EASY = dict(variables=30, values=15, constraints=300, tightness=0.15)


@pytest.mark.parametrize("family", ["model-b", "parity", "pigeonhole", "all-interval", "knapsack"])
@pytest.mark.parametrize("algorithm", ["auto", "auto(libraries=false)"])
def test_the_arm_that_explain_names_runs_first(family, algorithm):
    problem = portfolio.generate(family)
    explained, result = portfolio.explain(problem), portfolio.solve(problem, algorithm=algorithm, timeout=5)
    ranking = [name for name, _ in explained.instance.ranking]
    assert explained.first == explained.as_dict()["choice"] == ranking[0]
    expected = next(name for name in ranking if algorithm == "auto" or not is_library(name))
    assert next(name for name in ran(result) if name != "features") == expected
    assert result.notes[0] == f"the model started with {expected}"
    assert sum(explained.instance.votes.values()) == pytest.approx(1, abs=1e-4)
    assert all(MEANINGS[reason.feature] in str(explained) for reason in explained.instance.reasons)


def test_an_easy_problem_pays_for_no_probe():
    result = portfolio.solve(portfolio.generate("model-b", **EASY))
    assert set(ran(result)) == {"features", result.algorithm}
    assert result.notes[1] == f"a short first run of {result.algorithm} was enough"


def test_the_search_options_of_the_user_come_before_those_of_the_first_run():
    problem = portfolio.generate("model-b", variables=12, values=5, constraints=30, tightness=0.2)
    result = portfolio.solve(problem, order="lex")
    assert (result.algorithm, result.solution) == ("ct", portfolio.solve(problem, algorithm="ct", order="lex").solution)


@pytest.mark.parametrize(
    ("groups", "first_run", "before", "after"),
    [
        (["probe", "learning_probe"], ("ct", 1), ["probe"], ["learning_probe"]),
        (["learning_probe"], ("ct", 1), [], ["learning_probe"]),
        (["learning_probe"], ("cdcl", 1), ["learning_probe"], []),
        (["learning_probe"], None, ["probe", "learning_probe"], []),
        ([], ("ct", 1), [], []),
    ],
)
def test_a_probe_waits_for_the_first_run_unless_that_would_change_what_it_sees(groups, first_run, before, after):
    model = Model.shipped("search")
    policy = replace(model.policy, first_seconds=first_run[1] if first_run else 0)
    algorithms = (first_run[0] if first_run else "ct", "pw-ct")
    model = replace(model, feature_groups=tuple(groups), algorithms=algorithms, policy=policy, opening=None)
    probes = policy_for("search", Settings(), Selection(model, Budget()), portfolio.Problem({})).probes
    assert [[probe.group for probe in probes if probe.opens == opens] for opens in (True, False)] == [before, after]


@pytest.mark.parametrize("name", ["search", "minimal", "gac-pwc", "optimise"])
def test_the_outline_of_a_shipped_model_is_known_without_loading_it(name):
    assert shipped_outline(name) == Model.shipped(name).outline


def ran(result):
    return [entry["algorithm"] for entry in result.timeline]


def test_the_notes_tell_whose_time_was_spent():
    model = replace(
        Model.shipped("search"), opening=None, algorithms=("ct", "cdcl"), feature_groups=("learning_probe",)
    )
    result = portfolio.solve(portfolio.generate("parity", length=30), model=model)
    assert [(each["algorithm"], each["outcome"]) for each in result.timeline] == [("ct", "paused"), ("cdcl", "refuted")]
    own, total = result.timeline[1]["seconds"], sum(entry["seconds"] for entry in result.timeline)
    assert result.notes == [f"cdcl finished, with {own:.2g} s of the {total:.2g} s that all turns took"]
    assert total <= result.seconds["total"]


def test_a_given_model_runs_no_probe_that_it_does_not_read():
    result = portfolio.solve(portfolio.generate("parity", length=15), model="gac-pwc")
    assert result.status == "UNSAT"
    assert result.algorithm in ("ct", "pw-ct")


def test_an_answer_that_the_paired_probe_finds_is_kept():
    problem = portfolio.generate("knapsack", items=40, capacity=50, margin=0)
    result = portfolio.solve(problem, model="gac-pwc")
    assert (result.status, result.algorithm) == ("SAT", "pw-ct")
    assert result.notes[0].startswith("pw-ct finished, with ")
    refuted = portfolio.solve(portfolio.generate("knapsack", items=40, capacity=50, margin=1), model="gac-pwc")
    assert (refuted.status, refuted.algorithm) == ("UNSAT", "pw-ct")


def test_a_question_about_the_consistency_is_not_answered_by_the_paired_probe():
    problem = portfolio.generate("knapsack", items=40, capacity=50, margin=0)
    assert portfolio.filter(problem).algorithm == "pw-ct"


def test_computing_features_is_an_entry_of_the_timeline():
    result = portfolio.solve(portfolio.generate("parity", length=20), model="gac-pwc")
    entry = result.timeline[ran(result).index("features")]
    assert (entry["outcome"], entry["seconds"]) == ("measured", pytest.approx(result.seconds["features"], abs=1e-5))
    assert result.notes[0].startswith(f"the model chose {ran(result)[2]} ")


@pytest.mark.parametrize("task", [portfolio.solve, portfolio.minimal, portfolio.filter])
def test_one_algorithm_has_one_entry(task):
    result = task(portfolio.generate("pigeonhole", pigeons=2), algorithm="ct")
    assert [(entry["algorithm"], entry["outcome"]) for entry in result.timeline] == [("ct", "refuted")]


def test_a_stop_is_the_last_entry():
    result = portfolio.solve(portfolio.generate("model-b", variables=80, values=30, tightness=0.25), timeout=0.4)
    assert (result.status, result.stopped_by, result.timeline[-1]["outcome"]) == ("UNKNOWN", "time", "stopped")


def test_explain_shows_the_turns_that_run():
    problem = portfolio.generate("parity", length=20)
    turns = [turn.algorithm for turn in portfolio.explain(problem, model="gac-pwc").turns]
    assert turns[:2] == [name for name in ran(portfolio.solve(problem, model="gac-pwc")) if name != "features"][:2]


@pytest.mark.parametrize(
    ("bits", "seconds"),
    [
        (16, [0.5, 1.5, 0.75, 2.25]),
        (17, [1.5, 0.1, 1.5, 0.15]),
        (40, [1.5, 0.1, 1.5, 0.15]),
        (41, [4.5, 0.1, 4.5, 0.15]),
    ],
)
def test_btd_gets_less_time_across_wider_separators(bits, seconds):
    found = {"cluster_space_share": 0.1, "log_separator_space_max": bits}
    model = replace(Model.shipped("minimal"), voters=(), feature_groups=(), policy=Policy())
    policy = policy_for("minimal", Settings(), Selection(model, Budget()), portfolio.Problem({}))
    timeline, lengths = Timeline(found), []
    while len(lengths) < 4:
        timeline.add(Report(turn := policy.next_turn(timeline), "paused"))
        lengths += [turn.seconds] if turn.stage in ("ranked", "guest") else []
    assert lengths == pytest.approx(seconds)


@pytest.mark.parametrize("jobs", [1, 2])
def test_btd_leads_only_across_narrow_separators(jobs, monkeypatch):
    monkeypatch.setattr("portfolio.auto.probes.PROBE_SECONDS", 0)
    assert portfolio.minimal(portfolio.generate("planted-tree"), jobs=jobs).algorithm == MESSAGES
    wide = portfolio.minimal(portfolio.generate("colouring", vertices=400, degree=4.0, colours=6), jobs=jobs)
    assert ran(wide)[:3] == ["pertuple", "features", "pertuple"]
    assert MESSAGES not in ran(wide)


@pytest.mark.parametrize("jobs", [1, 2])
def test_messages_that_take_too_much_work_end_the_turns_of_btd(jobs, monkeypatch):
    monkeypatch.setattr("portfolio.auto.probes.PROBE_SECONDS", 0)
    problem = portfolio.generate("planted-tree")
    expected = portfolio.minimal(problem, jobs=jobs)
    assert expected.algorithm == MESSAGES
    monkeypatch.setattr("portfolio.solvers.search.tree.minimal.LEAST_WORK", 1)
    monkeypatch.setattr("portfolio.solvers.search.tree.minimal.WORK_PER_TUPLE", 0)
    result = portfolio.minimal(problem, jobs=jobs)
    assert (result.algorithm, result.domains) == ("pertuple", expected.domains)
    assert sum("was dropped" in note for note in result.notes) == 1
    assert [entry["outcome"] for entry in result.timeline if entry["algorithm"] == MESSAGES] == ["refused"]


def test_a_problem_that_the_first_run_solves_loads_no_library_and_no_global_constraints():
    script = f"""import sys, portfolio
result = portfolio.solve(portfolio.generate("model-b", **{EASY}))
late = "sklearn", "globals.propagated", "ortools", "pysat", "libraries.solver"
print(result.status, *[name for name in sys.modules if name.endswith(late)])"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert output.strip() == "SAT"


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_paired_probe_of_a_minimal_network_keeps_its_work(jobs, monkeypatch):
    problem = portfolio.generate("model-b", variables=30, values=10, constraints=150, tightness=0.31)
    expected = portfolio.minimal(problem, algorithm="allsol")
    monkeypatch.setattr(Selection, "model", lambda *_: 1 / 0)
    result = portfolio.minimal(problem, jobs=jobs)
    assert (result.status, result.algorithm, result.notes) == ("SAT", "pertuple", ["a probe of pertuple was enough"])
    assert result.domains == expected.domains


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_minimal_network_is_right_after_the_model_has_chosen(jobs, monkeypatch):
    monkeypatch.setattr("portfolio.features.pace.PER_TUPLE_SECONDS", 0.004)
    monkeypatch.setattr("portfolio.features.pace.ALL_SOLUTIONS_SECONDS", 0.002)
    asked, rankings = [], Model.rankings
    monkeypatch.setattr(Model, "rankings", lambda model, rows: asked.append(dict(rows[0])) or rankings(model, rows))
    problem = portfolio.generate("model-b", variables=30, values=10, constraints=150, tightness=0.31)
    assert portfolio.minimal(problem, jobs=jobs).domains == portfolio.minimal(problem, algorithm="pertuple").domains
    assert set(Model.shipped("minimal").feature_names) <= set(asked[0])


@pytest.mark.parametrize(
    ("task", "options", "warning"),
    [
        (portfolio.minimal, {"algorithm": "pertuple(supports=all)"}, "supports"),
        (portfolio.solve, {"algorithm": "cdcl", "order": "lex"}, "order"),
        (portfolio.solve, {"algorithm": "ct", "model": "search"}, "the model has no effect"),
        (portfolio.solve, {"solvers": {"mine": "mine {file}"}}, "your own solvers have no effect"),
        (portfolio.solve, {"algorithm": "sat", "jobs": 2}, "jobs has no effect"),
        (portfolio.count, {"jobs": 2}, "jobs has no effect"),
        (portfolio.count, {"algorithm": "auto(libraries=false)"}, "libraries"),
    ],
)
def test_an_option_without_effect_is_a_warning(task, options, warning):
    with pytest.warns(portfolio.InputWarning, match=warning):
        task(portfolio.generate("pigeonhole", pigeons=3), **options)


@pytest.mark.parametrize(
    ("task", "spec", "did"),
    [
        (portfolio.minimal, "search(cp-sat)", "pertuple"),
        (portfolio.minimal, "cp-sat", "pertuple"),
        (portfolio.minimal, "witness-btd", "btd(ct)"),
        (portfolio.solve, "witness-btd(str2)", "btd(str2)"),
        (portfolio.filter, "witness-btd(str2)", "str2"),
        (portfolio.filter, "lns", "ct"),
    ],
)
def test_the_result_names_the_algorithm_that_did_the_job(task, spec, did):
    result = task(portfolio.generate("model-b", variables=8, values=4, constraints=12, tightness=0.2), algorithm=spec)
    assert (result.algorithm, ran(result), result.notes) == (did, [did], [f"{spec} handed the job to {did}"])


def test_a_solver_of_the_user_need_not_have_the_class(monkeypatch):
    def build(engine, search):
        inner = build_solver("ct", engine, search)
        return SimpleNamespace(solve=inner.solve, nodes=7, statistics=dict)

    monkeypatch.setitem(registry._algorithms, "mine", Algorithm("mine", "mine", "", "", solver=build))
    result = portfolio.solve(portfolio.generate("pigeonhole", pigeons=3), algorithm="mine")
    assert (result.status, result.algorithm, result.nodes) == ("UNSAT", "mine", 7)


def test_explain_knows_when_the_minimal_network_is_handed_to_the_learner():
    problem = portfolio.load(Path(__file__).parents[2] / "data/samples/bicycle.uvl")
    explained = portfolio.explain(problem, task="minimal")
    assert [explained.first] == [explained.as_dict()["choice"]] == ran(portfolio.minimal(problem)) == ["cdcl"]
    assert "No model is asked" in str(explained)
