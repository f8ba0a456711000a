"""`watch` and `solve --report`: the run under a watcher, and what is said of it."""

import contextlib
import itertools
import json
import re
import time

import pytest
from made_up_runs import made_up_runs
from watched import CAR, FURNITURE, PIGEONS, two_arms

import portfolio
from portfolio.constraints import maximize, predicate
from portfolio.settings import Settings
from portfolio.solvers import normalise
from portfolio.viewer.history import History
from portfolio.viewer.overview import overview
from portfolio.viewer.report import ReportedRun
from portfolio.viewer.session import Pace, Session

HARD = portfolio.generate("tseitin", vertices=300)


def watching(problem, pace=None, **options):
    session = Session(problem, normalise(problem), Settings.of({"algorithm": "ct", **options}), pace or Pace(), "")
    assert settled(session, None)["phase"] == "ready"
    return contextlib.closing(session)


def settled(session, previous):
    for _ in range(60_000):
        if (frame := session.look()) is not previous and frame["phase"] not in ("preparing", "running"):
            return frame
        time.sleep(0.001)
    pytest.fail("the search does not stop")


def after(session, order):
    previous = session.frame
    session.order(order)
    return settled(session, previous)


@pytest.mark.parametrize("options", [{}, {"branching": "d-way"}, {"restarts": "luby"}, {"algorithm": "pw-ct"}])
def test_watching_changes_nothing_and_misses_nothing(options):
    plain = portfolio.solve(PIGEONS, **{"algorithm": "ct", **options})
    with watching(PIGEONS, **options) as session:
        for _ in range(30):
            after(session, "step")
        frame = after(session, "finish")
    assert (frame["phase"], frame["status"]) == ("finished", "UNSAT")
    assert sum(frame["profile"]["assignments"]) == frame["counts"]["nodes"] == plain.nodes
    assert sum(frame["profile"]["backtracks"]) == plain.statistics["failures"]
    assert len(frame["profile"]["calls"]) == plain.statistics["deepest"] + 1


@pytest.mark.parametrize(
    ("pace", "key", "expected"),
    [(Pace(depth=3), "depth", 3), (Pace(variable=4), "variable", 4), (Pace(wipe_out=True), "kind", "wipe-out")],
)
def test_breakpoints(pace, key, expected):
    with watching(PIGEONS, pace) as session:
        for _ in range(3):
            frame = after(session, "run")
            assert (frame["phase"], frame["event"][key]) == ("paused", expected)
        assert after(session, "finish")["phase"] == "finished"


def test_pictures_show_what_filtering_leaves():
    car = portfolio.load(CAR)
    filtered = portfolio.filter(car, algorithm="pwc")
    with watching(car, algorithm="pwc") as session:
        picture = after(session, "step")["picture"]
        assert picture["sizes"] == [len(values) for values in filtered.domains.values()]
        assert [live for _, live, _ in picture["tables"]] == [len(rows) for rows in filtered.tables.values()]
        assert set(after(session, "run")["picture"]["sizes"]) == {1}
        while (frame := after(session, "run"))["phase"] == "solved":
            pass
    assert (frame["status"], frame["counts"]["solutions"]) == ("SAT", portfolio.count(car))


def test_a_report_counts_as_the_live_page_does(tmp_path):
    run = ReportedRun(PIGEONS, Settings("ct"))
    run.first()
    run.save(tmp_path / "report.html")
    saved = json.loads(re.search('type="application/json">(.*)</script>', (tmp_path / "report.html").read_text())[1])
    with watching(PIGEONS) as session:
        assert saved["frame"]["profile"] == after(session, "finish")["profile"]
    assert sum(saved["frame"]["profile"]["calls"]) == run.engine.calls


@pytest.mark.parametrize("algorithm", ["btd", "cdcl"])
def test_a_search_of_its_own_runs_as_it_does_in_solve(algorithm):
    with watching(PIGEONS, algorithm=algorithm) as session:
        frame = after(session, "step")
    assert (frame["status"], [arm["kind"] for arm in frame["arms"]]) == ("UNSAT", ["other"])
    assert frame["counts"]["nodes"] == portfolio.solve(PIGEONS, algorithm=algorithm).nodes


def test_auto_takes_the_turns_of_solve_however_long_it_is_paused(monkeypatch):
    problem = portfolio.generate("pigeonhole", pigeons=10)
    model = two_arms(["ct", "fc"], first_seconds=0.002, rivals=1, patience=0, longest=0.002)
    plain = portfolio.solve(problem, model=model)
    clock, hours = time.monotonic, [0]
    monkeypatch.setattr(time, "monotonic", lambda: clock() + 3600 * hours[0])
    with watching(problem, algorithm="auto", model=model) as session:
        for _ in range(5):
            after(session, "step")
            hours[0] += 1
        frame = after(session, "finish")
    assert {"ct", "fc"} < {arm["algorithm"] for arm in frame["arms"]}
    taken = [name for name, _ in itertools.groupby(turn["algorithm"] for turn in frame["turns"])]
    assert taken == [name for name, _ in itertools.groupby(entry["algorithm"] for entry in plain.timeline)]
    assert (frame["counts"]["nodes"], frame["course"][:1]) == (plain.nodes, plain.notes[:1])
    assert frame["seconds"] < 3600


def domains_in(picture):
    return [{value for value in range(32) if strip >> value & 1} for strip in picture["strips"]]


@pytest.mark.parametrize(("algorithm", "branching"), [("ct", "binary"), ("fc", "d-way"), ("sac", "binary")])
def test_a_step_lists_what_went_and_a_constraint_that_has_no_support_for_it(algorithm, branching):
    problem = portfolio.generate("planted-tree", clusters=3, tightness=0.42, seed=2)
    network, causes = normalise(problem), set()
    with watching(problem, algorithm=algorithm, branching=branching) as session:
        above = {0: domains_in(session.frame["picture"])}
        for _ in range(40):
            if (frame := after(session, "step"))["phase"] != "paused":
                break
            event, step, now = frame["event"], frame["step"], domains_in(frame["picture"])
            depth, rows = event["depth"], step["removed"]["rows"]
            assert sum(each["assigned"] for each in step["decisions"]) == depth
            gone = [{int(value) for value in row["values"].split(", ")} for row in rows]
            domains = [set(each) for each in now]
            for row, values in zip(rows, gone, strict=True):
                domains[row["variable"]] |= values
            if branching == "binary":
                assert domains == above[depth - event["assigned"]]
            above[depth] = now
            for row, values in zip(rows, gone, strict=True):
                causes.add("constraint" if isinstance(row["by"], int) else row["by"])
                if isinstance(row["by"], int):
                    scope, tuples = network.scopes[row["by"]], network.relation(row["by"]).tuples.tolist()
                    valid = [each for each in tuples if all(map(set.__contains__, [domains[v] for v in scope], each))]
                    assert values.isdisjoint(each[scope.index(row["variable"])] for each in valid)
                domains[row["variable"]] -= values
    assert causes == {"decision", "constraint", *["other"] * (algorithm == "sac")}


def test_a_step_sums_up_what_a_wide_domain_loses():
    problem = portfolio.Problem(dict.fromkeys("xyz", range(10**6)), [predicate("le(add(x,y,z),999)")])
    with watching(problem) as session:
        removed = after(session, "step")["step"]["removed"]
    row = {"values": "999,000 values from 1000 to 999999", "by": 0}
    assert removed == {"count": 3 * 999_000, "unlisted": 0, "rows": [{"variable": n, **row} for n in range(3)]}


@pytest.mark.parametrize("algorithm", ["ct", "descend(ct)", "cdcl", "auto(libraries=false)"])
def test_the_objective_and_the_bound_close_in_on_the_optimum(algorithm):
    with watching(FURNITURE, Pace(better=True), algorithm=algorithm) as session:
        assert after(session, "run")["picture"]["solution"]
        frame = after(session, "finish")
    found = [int(each["objective"]) for each in frame["progress"] if each["objective"]]
    bounds = [int(each["bound"]) for each in frame["progress"]]
    assert (frame["status"], found[-1], bounds[-1]) == ("OPTIMAL", 48, 48)
    assert (found, bounds) == (sorted(found), sorted(bounds, reverse=True))


@pytest.mark.parametrize("algorithm", ["cdcl", "sat"])
def test_what_cannot_be_stepped_can_be_paused(algorithm):
    if algorithm == "sat":
        pytest.importorskip("pysat")
    with watching(HARD, algorithm=algorithm) as session:
        for _ in range(2):
            session.order("run")
            while (frame := session.look())["phase"] != "running" or not frame["arms"]:
                time.sleep(0.001)
            frame = after(session, "pause")
            assert (frame["phase"], frame["event"]) == ("paused", {"kind": "within", "algorithm": algorithm})
        assert len(frame["turns"]) == 1


def test_without_a_network_to_show_a_tree_search_is_still_paused():
    with contextlib.closing(Session(HARD, None, Settings("ct"), Pace())) as session:
        settled(session, None)
        session.order("run")
        while not session.look()["arms"]:
            time.sleep(0.001)
        assert after(session, "pause")["phase"] == "paused"


def test_a_long_history_keeps_its_totals_and_its_ends():
    now = [0]
    history = History(lambda: now[0])
    history.start()
    for cost in range(3000):
        history.begin("ct", "ranked")
        now[0] += 1
        history.note_costs(-cost, -5000, "ct")
        history.end("ct", "improved")
    problem = portfolio.Problem({"x": range(5001)}, objective=maximize({"x": 1}))
    progress = history.progress(problem)
    assert history.totals() == [{"algorithm": "ct", "seconds": 3000, "turns": 3000}]
    assert max(len(progress), len(history.turns())) <= 1000
    assert (progress[0]["objective"], progress[-1]["objective"]) == ("0", "2999")


def test_clusters_carry_the_choice_that_explain_gives():
    names = ["constraints", "variables"]
    runs = made_up_runs(features=2, algorithms=2, feature_names=names, steps={"sizes": names}, task="minimal")
    runs = runs.replace(algorithms=["pertuple", "allsol"], features=runs.features + 4)
    model, car = portfolio.train(runs, learner="tree"), portfolio.load(CAR)
    choices = overview(car, normalise(car), Settings(model=model))["tree"]["choices"]
    explained = {cluster.number: why.ranking[0][0] for cluster, why in portfolio.explain(car, model=model).clusters}
    assert explained
    assert {number: choice for number, choice in enumerate(choices) if choice} == explained
