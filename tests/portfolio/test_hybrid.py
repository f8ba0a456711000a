"""Who gets a turn under `auto`."""

import subprocess
import sys
from dataclasses import replace
from itertools import cycle, islice
from types import SimpleNamespace

import pytest

import portfolio
from portfolio.features import PAIRED_GROUP, PROBES
from portfolio.hybrid import IMPORT_SECONDS, Companion, Turns, _accompanied, _worth_starting, chosen_turns
from portfolio.reducing import MESSAGES, NetworkRun
from portfolio.selection import Selection
from portfolio.solvers import Budget

EASY = dict(variables=30, values=15, constraints=300, tightness=0.25)


def test_an_easy_problem_pays_for_no_probe():
    problem, single_best = portfolio.generate("model-b", **EASY), portfolio.Model.shipped("search").single_best
    result, alone = portfolio.solve(problem), portfolio.solve(problem, algorithm=single_best)
    assert (result.algorithm, result.nodes, result.solution) == (single_best, alone.nodes, alone.solution)
    assert result.notes == [f"a short first run of {single_best} was enough"]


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
    model = replace(portfolio.Model.shipped("search"), feature_groups=tuple(groups))
    assert Selection(model, Budget()).probes("search", first_run) == (before, after)


@pytest.mark.parametrize("task", ["search", "minimal"])
def test_the_probes_of_a_default_are_known_without_loading_it(task):
    groups = (*PROBES[task], PAIRED_GROUP)
    assert set(filter(Selection(None, Budget()).reads, groups)) == set(portfolio.Model.shipped(task).feature_groups)


def test_the_learning_probe_answers_before_any_feature_is_computed():
    result = portfolio.solve(portfolio.generate("parity", length=30))
    assert (result.status, result.algorithm, result.seconds["features"]) == ("UNSAT", "cdcl", 0)


def test_a_given_model_runs_no_probe_that_it_does_not_read():
    result = portfolio.solve(portfolio.generate("parity", length=15), model="gac-pwc")
    assert result.status == "UNSAT"
    assert result.algorithm in ("ct", "pw-ct")


def test_an_answer_that_the_paired_probe_finds_is_kept():
    problem = portfolio.generate("knapsack", items=40, capacity=50, margin=0)
    result = portfolio.solve(problem, model="gac-pwc")
    assert (result.status, result.algorithm) == ("SAT", "pw-ct")
    assert result.notes == ["the paired probe's run of pw-ct was enough"]
    refuted = portfolio.solve(portfolio.generate("knapsack", items=40, capacity=50, margin=1), model="gac-pwc")
    assert (refuted.status, refuted.notes) == ("UNSAT", result.notes)


def test_a_question_about_the_consistency_is_not_answered_by_the_paired_probe():
    problem = portfolio.generate("knapsack", items=40, capacity=50, margin=0)
    assert portfolio.filter(problem).algorithm == "pw-ct"


def test_a_rival_starts_once_its_turns_would_pay_for_its_set_up():
    turns = SimpleNamespace(workers={})
    taken = []
    for spec, seconds in islice(_worth_starting(cycle([("one", 1), ("other", 1)]), turns, 3 - 2 * IMPORT_SECONDS), 6):
        turns.workers[spec] = None
        taken.append((spec, round(seconds)))
    assert taken == [("one", 3), ("one", 1), ("one", 1), ("other", 3), ("one", 1), ("other", 1)]


@pytest.mark.parametrize(("leads", "before"), [(True, []), (False, [("choice", 1.5)])])
def test_a_companion_gets_a_quarter_of_the_time(leads, before):
    turns = _accompanied(iter([("choice", float("inf"))]), Companion("companion", leads), set())
    expected = [*before, ("companion", 0.5), ("choice", 1.5), ("companion", 0.75), ("choice", 2.25)]
    assert list(islice(turns, len(expected))) == expected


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
    run = SimpleNamespace(selection=SimpleNamespace(decomposition=lambda _: found), result=SimpleNamespace(notes=[]))
    turns = _accompanied(iter([("choice", 99)]), NetworkRun._companion(run, SimpleNamespace(network=None)), set())
    assert [length for _, length in islice(turns, 4)] == pytest.approx(seconds)


@pytest.mark.parametrize("jobs", [1, 2])
def test_btd_leads_only_across_narrow_separators(jobs, monkeypatch):
    monkeypatch.setattr("portfolio.hybrid.PROBE_SECONDS", 0)
    assert portfolio.minimal(portfolio.generate("planted-tree"), jobs=jobs).algorithm == MESSAGES
    taken, take = set(), Turns.take
    monkeypatch.setattr(Turns, "take", lambda turns, spec, seconds: taken.add(spec) or take(turns, spec, seconds))
    wide = portfolio.minimal(portfolio.generate("colouring", vertices=400, degree=4.0, colours=6), jobs=jobs)
    assert wide.notes == ["the problem has small clusters, so btd gets turns too"]
    assert taken == {"pertuple"}


def test_a_companion_that_is_dropped_leaves_the_rest_of_a_turn_whole():
    dropped = set()
    turns = _accompanied(iter([("choice", 9), ("rival", 2)]), Companion("companion", leads=True), dropped)
    assert list(islice(turns, 3)) == [("companion", 0.5), ("choice", 1.5), ("companion", 0.75)]
    dropped.add("companion")
    assert list(turns) == [("choice", 2.25), ("choice", 5.25), ("rival", 2)]


@pytest.mark.parametrize("jobs", [1, 2])
def test_messages_that_take_too_much_work_end_the_turns_of_btd(jobs, monkeypatch):
    monkeypatch.setattr("portfolio.hybrid.PROBE_SECONDS", 0)
    problem = portfolio.generate("planted-tree")
    expected = portfolio.minimal(problem, jobs=jobs)
    assert expected.algorithm == MESSAGES
    monkeypatch.setattr("portfolio.solvers.search.tree.minimal.LEAST_WORK", 1)
    monkeypatch.setattr("portfolio.solvers.search.tree.minimal.WORK_PER_TUPLE", 0)
    result = portfolio.minimal(problem, jobs=jobs)
    assert (result.algorithm, result.domains) == ("pertuple", expected.domains)
    assert sum("was dropped" in note for note in result.notes) == 1


def test_a_problem_that_the_first_run_solves_loads_neither_trees_nor_global_constraints():
    script = f"""import sys, portfolio
result = portfolio.solve(portfolio.generate("model-b", **{EASY}))
print(result.algorithm, *[name for name in sys.modules if name.endswith(("models.trees", "globals.propagated"))])"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert output.strip() == portfolio.Model.shipped("search").single_best


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_paired_probe_of_a_minimal_network_keeps_its_work(jobs, monkeypatch):
    problem = portfolio.generate("model-b", variables=30, values=10, constraints=150, tightness=0.31)
    expected = portfolio.minimal(problem, algorithm="allsol")
    monkeypatch.setattr(Selection, "model", lambda *_: 1 / 0)
    result = portfolio.minimal(problem, jobs=jobs)
    assert (result.status, result.algorithm, result.notes) == ("SAT", "pertuple", [])
    assert result.domains == expected.domains


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_minimal_network_is_right_after_the_model_has_chosen(jobs, monkeypatch):
    monkeypatch.setattr("portfolio.features.paces.PER_TUPLE_SECONDS", 0.004)
    monkeypatch.setattr("portfolio.features.paces.ALL_SOLUTIONS_SECONDS", 0.002)
    asked = []
    features = Selection.features
    monkeypatch.setattr(Selection, "features", lambda *a, **k: asked.append(features(*a, **k)) or asked[-1])
    problem = portfolio.generate("model-b", variables=30, values=10, constraints=150, tightness=0.31)
    assert portfolio.minimal(problem, jobs=jobs).domains == portfolio.minimal(problem, algorithm="pertuple").domains
    assert set(portfolio.Model.shipped("minimal").feature_names) <= set(asked[0])


@pytest.mark.parametrize(("probe", "third"), [({"allsol_kept_share": 1}, "pertuple"), ({}, "allsol")])
def test_a_rival_waits_while_the_probe_has_put_it_ahead(probe, third):
    selection = Selection(replace(portfolio.Model.shipped("minimal"), voters=()), Budget())
    turns = chosen_turns("minimal", selection, None, probe, [], set(), [("allsol", 0.5)])
    assert [spec for spec, _ in islice(turns, 3)] == ["allsol", "pertuple", third]
