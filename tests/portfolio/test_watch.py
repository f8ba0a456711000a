"""`watch` and `solve --report`: the search under a watcher, the server's guard, and the page in a browser."""

import contextlib
import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from made_up_runs import made_up_runs
from pages import check_guards, faint_texts, status_of

import portfolio
from portfolio.constraints import table
from portfolio.settings import Settings
from portfolio.solvers import normalise
from portfolio.viewer.overview import overview
from portfolio.viewer.report import ReportedRun
from portfolio.viewer.session import Pace, Session

CAR = Path(__file__).parents[2] / "data/samples/car.xml"
PIGEONS = portfolio.generate("pigeonhole", pigeons=7)
MARKUP = "</script><img src=x><!--"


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


def test_a_search_of_its_own_is_watched_through_its_propagator():
    with watching(PIGEONS, algorithm="btd") as session:
        frame = after(session, "finish")
    assert frame["status"] == "UNSAT"
    assert "plain search" in frame["notes"][0]


def test_clusters_carry_the_choice_that_explain_gives():
    names = ["constraints", "variables"]
    runs = made_up_runs(features=2, algorithms=2, feature_names=names, steps={"sizes": names}, task="minimal")
    runs = runs.replace(algorithms=["pertuple", "allsol"], features=runs.features + 4)
    model, car = portfolio.train(runs, learner="tree"), portfolio.load(CAR)
    choices = overview(car, normalise(car), Settings(model=model))["tree"]["choices"]
    explained = {cluster.number: why.ranking[0][0] for cluster, why in portfolio.explain(car, model=model).clusters}
    assert explained
    assert {number: choice for number, choice in enumerate(choices) if choice} == explained


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    pytest.importorskip("aiohttp")
    folder = tmp_path_factory.mktemp("watch")
    names = ["kappa", "variables"]
    runs = made_up_runs(features=2, algorithms=2, feature_names=names, steps={"sizes": names})
    portfolio.train(runs.replace(algorithms=["ct", "pw-ct"]), learner="tree").save(folder / "model.json")
    portfolio.write(PIGEONS, folder / "pigeons.xml")
    words = [sys.executable, "-m", "portfolio", "watch", "pigeons.xml", "--model", "model.json", "--quiet"]
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.send_signal(signal.SIGINT)
        assert server.wait() == 130


def test_the_server_answers_only_its_own_page(served):
    check_guards(served, {"/": None, "/overview": None, "/state": None, "/control": json.dumps({"command": "pause"})})
    for path in "/model.json", "/..%2Fserver.py", "/../server.py":
        assert status_of(served, path) == 404
    for body in "[", "[]", '{"command": "open"}', '{"command": "pace"}', '{"command": "reset", "algorithm": "cx"}':
        assert status_of(served, "/control", body) == 400


def test_the_page_starts_pauses_steps_breaks_and_finishes(served, page):
    from playwright.sync_api import expect

    page.goto(served)
    phase, event, nodes = map(page.locator, ["#phase", "#event", "#count-nodes"])
    expect(phase).to_have_text("Ready")
    expect(page.locator("#choice li").first).to_contain_text(re.compile("kappa|variables"))

    page.select_option("#speed", "200")
    page.click("button:text-is('Start')")
    expect(nodes).not_to_have_text("0")
    page.click("button:text-is('Pause')")
    expect(phase).to_have_text("Paused")
    before = event.inner_text()
    page.click("#step")
    expect(event).not_to_have_text(before)
    expect(phase).to_have_text("Paused")

    page.select_option("#speed", "0")
    page.fill("#break-depth", "2")
    page.click("#run")
    expect(event).to_contain_text(re.compile("Depth 2: .* Breakpoint: depth"))
    page.check("#break-wipe-out")
    page.click("#run")
    expect(event).to_contain_text("Breakpoint: wipe-out")
    assert faint_texts(page) == []
    page.click("#finish")
    expect(phase).to_have_text("Unsatisfiable")
    expect(nodes).to_have_text(f"{portfolio.solve(PIGEONS, algorithm=page.inner_text('#algorithm')).nodes:,}")

    page.fill("#form-spec", "cx")
    page.click("#load")
    expect(page.locator("#error")).to_contain_text("there is no algorithm 'cx'")
    page.select_option("#form-name", "ct")
    page.select_option("[name=shortcuts]", "false")
    page.click("#load")
    expect(page.locator("#algorithm")).to_have_text("ct(shortcuts=false)")
    expect(phase).to_have_text("Ready")


def test_a_report_is_one_file_whose_names_stay_text(tmp_path, page):
    domains = {MARKUP: [MARKUP, "plain"], "wide": range(2**60, 2**60 + 99)}
    run = ReportedRun(portfolio.Problem(domains, [table(list(domains), [(MARKUP, 2**60 + 1)])]), Settings())
    run.first()
    run.save(tmp_path / "report.html")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    assert page.inner_text("#phase") == "Satisfiable"
    assert page.locator("#domains .fixed").all_inner_texts() == [MARKUP, str(2**60 + 1)]
    assert (page.locator("img").count(), len(requests), page.is_visible("#run")) == (0, 1, False)


@pytest.mark.parametrize(
    "words", [["--jobs", "2", "-a", "ct"], ["--all", "-a", "btd"], ["--assume", "body=van", "--assume", "body=coupe"]]
)
def test_solve_saves_a_report(tmp_path, page, words):
    report = tmp_path / "report.html"
    words = [sys.executable, "-m", "portfolio", "solve", CAR, "--json", "--report", report, *words]
    result = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    page.goto(report.as_uri())
    assert page.inner_text("#phase") == {"SAT": "Satisfiable", "UNSAT": "Unsatisfiable"}[result["status"]]
    assert page.inner_text("#count-nodes") == str(result["nodes"])
