"""`portfolio configure`: its JSON interface, and its page in a browser."""

import json
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from click.testing import CliRunner
from pages import check_guards, faint_texts, serving, status_of

import portfolio
from portfolio.cli import portfolio as cli

pytest.importorskip("aiohttp")

HERE = Path(__file__).parent
SAMPLES = HERE.parents[1] / "data/samples"
MARKUP = "<img src=x>"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@pytest.fixture(scope="module")
def car():
    with serving("configure", SAMPLES / "car", "--prices", SAMPLES / "car/prices.csv") as address:
        yield address


def ask(address, route, **body):
    request = urllib.request.Request(
        f"{address}api/{route}", json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    try:
        with DIRECT.open(request) as response:
            return response.status, json.load(response)
    except urllib.error.HTTPError as error:
        with error:
            return error.code, json.load(error)


def test_the_interface_answers_as_python_does(car):
    own, choices = portfolio.Configurator(SAMPLES / "car"), {"towbar": "yes", "seats": [5, 7]}
    own.restore(choices)
    assert ask(car, "options", choices=choices) == (200, {"options": own.options()})
    assert ask(car, "count", choices=choices)[1]["count"] == str(own.count())
    assert ask(car, "counts", choices=choices)[1]["counts"]["body"] == [*map(str, own.counts()["body"].values())]
    assert ask(car, "sample", choices=choices, number=3, seed=4)[1] == {"solutions": own.sample(3, seed=4)}
    assert ask(car, "cheapest", choices=choices, prices={"seats": {"5": 3, "7": 2}})[1]["price"] == 2
    assert ask(car, "why", choices=choices, name="body", value="van") == (200, {"conflict": None})
    conflict = ask(car, "why", choices=choices, name="body", value="hatchback")[1]["conflict"]
    assert (conflict["choices"], conflict["repairs"]) == (["towbar"], [["towbar"]])
    assert [rule["name"] for rule in conflict["rules"]] == ["platform", "towing"]

    status, refusal = ask(car, "options", choices={**choices, "body": "hatchback"})
    assert (status, sorted(refusal["conflict"]["repairs"])) == (409, [["body"], ["towbar"]])
    assert ask(car, "options", choices={**choices, "body": "hatchback"}, wanted="body")[1]["conflict"] == conflict


@pytest.mark.parametrize(
    ("route", "body", "message"),
    [
        ("options", {"choices": []}, "must be an object"),
        ("options", {"choices": {"bodi": "van"}}, "did you mean 'body'"),
        ("options", {"choices": {"body": [["van"]]}}, "the choice of body must be"),
        ("why", {"name": "body"}, "the choice of body must be"),
        ("sample", {"number": -1}, "number must be an integer"),
        ("cheapest", {"prices": {"body": {"van": None}}}, "must be a number"),
        ("cheapest", {"prices": {"body": {"van": 10**400}}}, "must be a number"),
        ("read", {"format": "portfolio-choices", "version": 9}, "version 9"),
    ],
)
def test_a_bad_request_is_told_why(car, route, body, message):
    status, answer = ask(car, route, **body)
    assert status == 400 and message in answer["error"]


def test_the_server_answers_only_its_own_page(car):
    check_guards(car, {"/": None, "/api/model": None, "/api/options": "{}"})
    assert [status_of(car, path) for path in ("/prices.csv", "/..%2Fserver.py", "/look.css")] == [404, 404, 200]
    assert status_of(car, "/api/options", "[") == 400


def test_the_command_refuses_impossible_assumptions():
    result = CliRunner().invoke(cli, ["configure", str(SAMPLES / "car"), "--assume", "seats=4", "--assume", "body=van"])
    assert (result.exit_code, "no product has seats = 4 and body = van" in result.output) == (2, True)


def settle(page):
    page.wait_for_selector("body[aria-busy=false] #count[aria-busy=false]")
    assert page.inner_text("#error") == ""


def visit(page, address):
    page.goto(address)
    settle(page)


def value(page, label):
    return page.locator(f"#options button[aria-label^='{label}']")


def click(page, target, **options):
    (page.locator(target) if isinstance(target, str) else target).click(**options)
    settle(page)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    settle(page)


def choices_on(page):
    return [text.removesuffix("×") for text in page.locator("#choices li").all_text_contents()]


def test_a_person_picks_asks_why_repairs_undoes_completes_and_saves(car, page, tmp_path):
    visit(page, car)
    assert page.inner_text("#count") == "130 products"
    click(page, value(page, "towbar = yes"))
    click(page, value(page, "body = hatchback, gone"))
    assert (choices_on(page), page.inner_text("#why-summary")) == (["towbar = yes"], "It cannot go with towbar = yes.")
    assert "towing · rules.csv:3" in page.inner_text("#rules")
    click(page, "#repairs button")
    assert (choices_on(page), page.is_visible("#why")) == (["body = hatchback"], False)
    click(page, value(page, "drive = front, forced"))
    assert page.inner_text("#why-summary") == "It follows from body = hatchback."
    assert faint_texts(page) == []

    click(page, "#undo")
    click(page, value(page, "seats = 2"), modifiers=["Shift"])
    assert choices_on(page) == ["towbar = yes", "seats ≠ 2"]
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(saved := tmp_path / "saved.json")
    own = portfolio.Configurator(SAMPLES / "car")
    own.load_choices(saved)
    assert page.inner_text("#count") == f"{own.count()} products"

    click(page, "#complete")
    price = own.cheapest(portfolio.solvers.load_prices(own.problem, SAMPLES / "car/prices.csv")).objective
    assert (page.inner_text("#count"), page.inner_text("#price")) == ("1 product", f"price {price:,}")
    click(page, "#clear")
    page.set_input_files("#file", HERE / "choices-1.json")
    settle(page)
    assert choices_on(page) == ["towbar = yes", "seats ≠ 2 and 4"]
    page.set_input_files("#file", SAMPLES / "car.xml")
    page.wait_for_selector("#error:text('car.xml: this is not a file of saved choices')")


def test_each_tab_has_its_own_choices_and_works_by_keyboard(car, page):
    other = page.context.browser.new_page()
    visit(page, car)
    visit(other, car)
    click(other, value(other, "body = coupe"))
    press(page, "/", *"tow", "Enter", "ArrowRight", "Enter")
    assert (choices_on(page), page.locator(".row").count()) == (["towbar = yes"], 1)
    press(page, "/", "Backspace", "ArrowDown", "Enter")
    assert page.inner_text("#why-title") == "Why not body = hatchback?"
    press(page, "Enter")
    assert choices_on(page) == ["body = hatchback"]
    press(page, "ArrowDown", "x", "ArrowUp", "Delete", "Control+z", "Control+z", "Control+Shift+Z")
    assert choices_on(page) == ["body = hatchback", "engine ≠ petrol"]
    for tab, expected in (page, choices_on(page)), (other, ["body = coupe"]):
        tab.reload()
        settle(tab)
        assert choices_on(tab) == expected
    other.close()


def test_a_large_feature_model_is_a_tree_of_which_little_is_drawn(page, tmp_path):
    lines = ["features", f'\t"{MARKUP}"', "\t\toptional"]
    for group in range(140):
        lines += [f"\t\t\tG{group}", "\t\t\t\tor", *(f"\t\t\t\t\tF{group}_{each}" for each in range(99))]
    (tmp_path / "large.uvl").write_text("\n".join(lines))
    with serving("configure", tmp_path / "large.uvl", "--assume", "G0=false") as address:
        visit(page, address)
        assert (page.get_attribute("#count", "title"), choices_on(page)) == (str(2 ** (99 * 139)), ["G0 = no"])
        assert page.locator(".row").count() < 150
        assert (page.locator(".name").first.inner_text(), page.locator("img").count()) == (MARKUP, 0)
        click(page, "[data-name=G1] .fold")
        assert page.get_attribute("[data-name=F1_0]", "aria-level") == "3"
        page.locator("#end").scroll_into_view_if_needed()
        page.wait_for_selector("[data-name=G139]")
        page.fill("#search", "f77_42")
        assert [row.get_attribute("data-name") for row in page.locator(".row").all()] == [MARKUP, "G77", "F77_42"]
        click(page, value(page, "F77_42 = yes"))
        assert value(page, "G77 = yes, forced").is_visible()


def test_wide_domains_and_large_integers_reach_the_page_whole(page, tmp_path):
    portfolio.write(portfolio.Problem({"code": range(2**60, 2**60 + 500)}), tmp_path / "codes.xml")
    portfolio.Configurator(tmp_path / "codes.xml").save_diagram(tmp_path / "codes.circuit")
    with serving("configure", tmp_path / "codes.xml", "--circuit", tmp_path / "codes.circuit") as address:
        visit(page, address)
        assert page.inner_text(".more") == "460 more"
        page.fill("#search", str(2**60 + 333))
        click(page, value(page, f"code = {2**60 + 333}"))
        assert (choices_on(page), page.inner_text("#count")) == ([f"code = {2**60 + 333}"], "1 product")


def test_a_model_without_products_shows_its_contradiction(page, tmp_path):
    (tmp_path / "none.cnf").write_text("c 1 Car\nc 2 Radio\np cnf 2 3\n1 0\n2 0\n-1 0\n")
    with serving("configure", tmp_path / "none.cnf") as address:
        visit(page, address)
        assert page.inner_text("#count") == "0 products"
        assert [text.splitlines()[0] for text in page.locator("#rules li").all_inner_texts()] == ["Car", "not Car"]
