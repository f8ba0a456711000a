"""The pages of `watch`, `solve --report` and `evaluate --report`, in a browser."""

import json
import re

import pytest
from click.testing import CliRunner
from made_up_runs import made_up_runs
from pages import check_guards, faint_texts, serving, status_of
from watched import CAR, FURNITURE, PIGEONS, two_arms

import portfolio
from portfolio.cli import portfolio as cli
from portfolio.constraints import predicate, table
from portfolio.features import MEANINGS
from portfolio.reports import write_report
from portfolio.settings import Settings
from portfolio.viewer.report import ReportedRun

pytest.importorskip("aiohttp")
expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = "</script><img src=x><!--"
ROTATING = "search(ct, order=rotating)"


@pytest.fixture(scope="module")
def car(tmp_path_factory):
    model = tmp_path_factory.mktemp("watch") / "model.json"
    two_arms(["ct", ROTATING]).save(model)
    with serving("watch", CAR, "--model", model, "--assume", "towbar=yes", "--assume", "roof!=glass") as address:
        yield address


def visit(page, address, algorithm="ct"):
    """With a fresh run and no breakpoints."""
    pace = {"command": "pace", "milliseconds": 0, "depth": -1, "variable": -1, "wipe_out": False}
    for command in pace, {"command": "reset", "algorithm": algorithm, "order": "lex"}:
        assert status_of(address, "/control", json.dumps(command)) == 200
    page.goto(address)
    expect(page.locator("#phase")).to_have_text("Ready")


def press(page, button, event):
    page.click(button)
    expect(page.locator("#event")).to_contain_text(event)


def enter(page, field, text):
    page.fill(field, text)
    page.press(field, "Enter")


def cells(page, rows):
    return [text.split("\t") for text in page.locator(rows).all_inner_texts()]


def test_the_server_answers_only_its_own_page(car):
    check_guards(car, {"/": None, "/overview": None, "/state": None, "/control": json.dumps({"command": "pause"})})
    for path in "/model.json", "/..%2Fserver.py", "/../server.py":
        assert status_of(car, path) == 404
    for body in "[", "[]", '{"command": "open"}', '{"command": "pace"}', '{"command": "reset", "algorithm": "cx"}':
        assert status_of(car, "/control", body) == 400


def test_a_step_shows_its_removals_and_a_solution_is_announced(car, page):
    visit(page, car)
    assert page.locator("#assumptions .chip").all_inner_texts() == ["towbar = yes", "roof ≠ glass"]
    press(page, "#step", "Propagated at the root.")
    assert ["trim", "sport", "styling (trim, roof, towbar)"] in cells(page, "#removed tr")
    press(page, "#step", "Depth 1: body = hatchback fails in")
    press(page, "#step", "Depth 0: body ≠ hatchback.")
    press(page, "#step", "Depth 1: body = estate.")
    assert cells(page, "#removed tr")[1] == ["body", "van", "the decision"]
    press(page, "#step", "Depth 2")
    assert page.locator("#decisions li").all_inner_texts() == ["body = estate", "engine = petrol"]
    assert faint_texts(page) == []
    press(page, "#finish", "Solution 1, after")
    assert (page.inner_text("#phase"), page.inner_text("#domains-title")) == ("Solution found", "Solution")
    press(page, "button:text-is('Next solution')", "Solution 2, after")


def test_it_runs_slowly_pauses_and_breaks(car, page):
    visit(page, car)
    page.select_option("#speed", "1000")
    press(page, "button:text-is('Start')", re.compile("root|Depth"))
    page.click("button:text-is('Pause')")
    expect(page.locator("#phase")).to_have_text("Paused")
    page.select_option("#speed", "0")
    page.click("#reset")
    expect(page.locator("#phase")).to_have_text("Ready")
    page.check("#break-wipe-out")
    press(page, "#run", "Breakpoint: wipe-out")
    enter(page, "#break-depth", "2")
    press(page, "#run", re.compile("Depth 2: .* Breakpoint: depth"))


def test_a_wrong_breakpoint_gets_a_message_and_tabs_share_the_right_ones(car, page):
    visit(page, car)
    other = page.context.browser.new_page()
    other.goto(car)
    enter(page, "#break-variable", "engine")
    expect(other.locator("#break-variable")).to_have_value("engine")
    enter(other, "#break-depth", "3")
    expect(page.locator("#break-depth")).to_have_value("3")
    enter(page, "#break-variable", "gear")
    enter(page, "#break-depth", "0")
    message = "There is no variable “gear”. Did you mean gearbox? It still breaks on engine."
    assert page.inner_text("#break-variable-message") == message
    assert page.inner_text("#break-depth-message") == "A depth is a whole number from 1 to 9. It still breaks at 3."
    assert faint_texts(page) == []
    other.reload()
    expect(other.locator("#break-depth")).to_have_value("3")
    press(other, "#run", "engine = petrol. Breakpoint: variable")
    other.close()


def test_the_form_keeps_options_and_answers_by_the_field(car, page):
    visit(page, car, "rstar(3, weak=true)")
    assert [page.input_value(f"[name={name}]") for name in ("m", "weak")] == ["3", "true"]
    page.fill("[name=m]", "2")
    page.click("#load")
    expect(page.locator("#algorithm")).to_have_text("rstar(m=2, weak=true)")
    for spec, message in ("cx", "there is no algorithm 'cx'"), ("search(ct, order=dom/wdge)", "mean 'dom/wdeg'"):
        enter(page, "#form-spec", spec)
        expect(page.locator("#form-spec-message")).to_contain_text(message)
        assert (page.inner_text("#phase"), page.inner_text("#algorithm")) == ("Ready", "rstar(m=2, weak=true)")
    page.select_option("#form-order", "dom")
    for spec, message in ("auto", "dom is used only in the turns of ct."), (ROTATING, "dom is not used"):
        enter(page, "#form-spec", spec)
        expect(page.locator("#form-order-message")).to_contain_text(message)


def test_runs_stand_side_by_side(car, page):
    visit(page, car, "fc")
    press(page, "#finish", "Solution 1")
    enter(page, "#form-spec", "auto")
    expect(page.locator("#phase")).to_have_text("Ready")
    press(page, "#finish", "Found a solution.")
    names, *_, first, second = cells(page, "#runs tr")
    first, second = (dict(zip(names, each, strict=True)) for each in (first, second))
    plain = portfolio.solve(CAR, algorithm="fc", order="lex", assume={"towbar": "yes", "roof": ["steel", "rails"]})
    assert (first["algorithm"], first["nodes"], second["algorithm"]) == ("fc", str(plain.nodes), "auto")
    assert re.fullmatch(r"[\d.]+ m?s", first["elapsed"])
    assert second["elapsed"] == page.inner_text("#count-elapsed") != "0 s"
    assert page.inner_text("#algorithm") in page.locator("#turns code").all_inner_texts()


def test_a_library_optimises_live_and_says_that_it_cannot_be_stepped(page, tmp_path):
    pytest.importorskip("ortools")
    portfolio.write(FURNITURE, tmp_path / "furniture.xml")
    with serving("watch", tmp_path / "furniture.xml", "-a", "cp-sat") as address:
        page.goto(address)
        press(page, "#finish", "Proved that 48 is the optimum.")
        assert "library, cannot be stepped" in page.inner_text("#turns")
        assert page.locator("#gap span").all_inner_texts() == ["best solution 48", "proven bound 48"]
        assert faint_texts(page) == []
        page.goto("about:blank")


def report(page, folder, problem, **options):
    run = ReportedRun(problem, Settings.of(options))
    run.first()
    run.save(folder / "report.html")
    page.goto((folder / "report.html").as_uri())
    return run.result


def test_clusters_are_listed_zoomed_and_selected(page, tmp_path):
    problem = portfolio.generate("planted-tree", clusters=12, satisfiable=True)
    report(page, tmp_path, problem, algorithm="ct")
    rows = cells(page, "#cluster-list tr")[1:]
    assert (
        page.locator("#tree text").all_text_contents() == [row[0] for row in rows] == list(map(str, range(len(rows))))
    )
    cluster, _ = portfolio.explain(problem, clusters=True).clusters[-1]
    page.click(f"#node-{cluster.number}")
    assert cells(page, "#cluster-list .selected") == [rows[cluster.number]]
    assert rows[cluster.number][-1] in page.inner_text("#cluster")
    assert set(cluster.names) <= set(page.locator("#cluster .chip").all_inner_texts())
    page.click("#cluster-0")
    assert page.text_content("#tree .selected text") == "0"
    widths = []
    for button in "#zoom-fit", "#zoom-in", "#zoom-out":
        page.click(button)
        widths.append(page.locator("#node-0").bounding_box()["width"])
    assert widths[1] > widths[0] == pytest.approx(widths[2], abs=0.1)
    assert faint_texts(page) == []


@pytest.mark.parametrize("learner", ["tree", "forest"])
def test_the_choice_is_explained_in_words_and_not_by_times(page, tmp_path, learner):
    model = two_arms(["ct", "pw-ct"], learner, first_seconds=0)
    result, why = report(page, tmp_path, PIGEONS, model=model), portfolio.explain(PIGEONS, model=model).instance
    text = page.inner_text("#choice")
    assert f"It chose {why.ranking[0][0]}." in text
    assert MEANINGS[(why.path if why.tree else why.reasons)[0].feature] in text
    assert not re.search(r"\d m?s\b", text)
    votes = [f"{why.votes[name]:.0%}" for name, _ in why.ranking if why.votes]
    assert page.locator("#choice .row > :last-child").all_inner_texts() == votes
    assert page.locator("#turns code").all_inner_texts() == list({each["algorithm"]: 0 for each in result.timeline})


def test_a_report_charts_the_objective(page, tmp_path):
    report(page, tmp_path, FURNITURE, algorithm="ct")
    assert [page.inner_text(each) for each in ("#phase", "#count-best", "#count-bound")] == ["Optimal", "48", "48"]
    track = page.locator(".lane .track").bounding_box()
    page.mouse.move(track["x"] + track["width"] - 1, page.locator("#progress").bounding_box()["y"] + 50)
    assert re.search(r"best \d+, by ct\nbound \d+", page.inner_text("#tip"))
    assert page.locator("#domains .fixed").all_inner_texts() == ["8", "3"]


def test_a_report_is_one_file_whose_names_stay_text(page, tmp_path):
    domains = {MARKUP: [MARKUP, "plain"], "wide": range(2**60, 2**60 + 99)}
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    problem = portfolio.Problem(domains, [table(list(domains), [(MARKUP, 2**60 + 1)])])
    report(page, tmp_path, problem, assume={MARKUP: MARKUP})
    assert (page.inner_text("#phase"), page.inner_text("#assumptions .chip")) == ("Satisfiable", f"{MARKUP} = {MARKUP}")
    assert page.locator("#domains .fixed").all_inner_texts() == [MARKUP, str(2**60 + 1)]
    assert (page.locator("img").count(), len(requests), page.is_visible("#run")) == (0, 1, False)


def solve(page, folder, *words):
    output = CliRunner().invoke(cli, ["solve", *map(str, words), "--json", "--report", str(folder / "report.html")])
    page.goto((folder / "report.html").as_uri())
    return json.loads(output.stdout)


@pytest.mark.parametrize(
    "words", [["--jobs", "2", "-a", "ct"], ["--all", "-a", "btd"], ["--assume", "body=van", "--assume", "body=coupe"]]
)
def test_solve_saves_a_report(page, tmp_path, words):
    result = solve(page, tmp_path, CAR, *words)
    assert page.inner_text("#phase") == {"SAT": "Satisfiable", "UNSAT": "Unsatisfiable"}[result["status"]]
    assert page.inner_text("#count-nodes") == str(result["nodes"])


def test_a_report_of_all_solutions_has_the_count_and_every_variable(page, tmp_path):
    chain = [predicate(f"eq(x{n},x{n + 1})") for n in range(519)]
    portfolio.write(portfolio.Problem({f"x{n}": range(3) for n in range(520)}, chain), tmp_path / "chain.xml")
    solve(page, tmp_path, tmp_path / "chain.xml", "--all")
    assert (page.inner_text("#event"), page.locator("#domains .row").count()) == ("3 solutions in all.", 500)
    page.click("#domains button")
    assert page.locator("#domains .fixed").count() == 520


def test_an_evaluation_names_the_single_best_and_counts_in_whole_numbers(page, tmp_path):
    pytest.importorskip("matplotlib")
    evaluation = portfolio.evaluate(made_up_runs(instances=20), learner="tree", folds=2)
    write_report(evaluation, tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    label, cactus = evaluation.as_dict()["single_best"], page.get_by_label("Cactus plot")
    assert f"single best (SBS) of training: {label}" in page.inner_text("main")
    assert f"single best: {label}" in cactus.locator("text").all_text_contents()
    ticks = cactus.locator("[id^=xtick] text").all_text_contents()
    assert len(ticks) > 1
    assert all(tick.isdigit() for tick in ticks)
    assert faint_texts(page) == []
