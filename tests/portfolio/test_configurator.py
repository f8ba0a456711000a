"""`Configurator` against brute force: with the diagram, without it, and while it is being compiled."""

import copy
import gc
import pickle
import random
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from scipy.stats import chisquare
from small_problems import brute_force, random_problem

import portfolio
from portfolio.configuration import compilation
from portfolio.constraints import all_different, minimize
from portfolio.solvers import Budget, compile_circuit

HERE = Path(__file__).parent
CAR = HERE.parents[1] / "data/samples/car.xml"
PRICES = {"engine": {"diesel": 1200, "petrol": 1500.25, "hybrid": 3000, "electric": 6000}, "wheels": {16: 10}}


@pytest.fixture(params=[True, False], ids=["diagram", "search"])
def prepared(request):
    def prepare(problem):
        configurator = portfolio.Configurator(problem, diagram=request.param)
        assert configurator.wait_for_diagram() == request.param
        return configurator

    return prepare


@pytest.fixture
def held_back(monkeypatch):
    """Compiling goes on until this event is set, or until it is stopped."""
    release = threading.Event()

    def slowly(problem, budget):
        while not release.wait(0.005):
            budget.check()
        return compile_circuit(problem, budget)

    monkeypatch.setattr(compilation, "compile_circuit", slowly)
    return release


def check_answers(configurator, left, draw):
    names, domains = configurator.problem.names, configurator.problem.domains
    assert configurator.options() == {name: sorted({each[name] for each in left}) for name in names}
    assert configurator.count() == len(left)
    tallies = {name: Counter(each[name] for each in left) for name in names}
    pairs = list(zip(names, domains, strict=True))
    assert configurator.counts() == {name: {value: tallies[name][value] for value in domain} for name, domain in pairs}
    samples = configurator.sample(3, seed=draw.randrange(9))
    assert len(samples) == (3 if left else 0) and all(each in left for each in samples)
    prices = {name: {value: draw.randint(-5, 9) for value in list(domain)[:3]} for name, domain in pairs}
    result = configurator.cheapest(prices)
    totals = [sum(prices[name].get(value, 0) for name, value in each.items()) for each in left]
    assert (result.status, result.objective) == (("OPTIMAL", min(totals)) if left else ("UNSAT", None))
    assert not left or totals[left.index(result.solution)] == result.objective


def test_any_walk_agrees_with_brute_force(prepared):
    for seed in range(25):
        problem, draw = random_problem(seed), random.Random(seed)
        products = [dict(zip(problem.names, each, strict=True)) for each in brute_force(problem)]
        configurator, history = prepared(problem), [{}]
        assert (configurator.contradiction() is None) == bool(products)

        def left(choices, products=products):
            return [each for each in products if all(each[name] in values for name, values in choices.items())]

        for _ in range(12):
            name, move = draw.choice(problem.names), draw.choice(["choose", "choose", "exclude", "retract", "undo"])
            domain, choices = list(problem.domains[problem.number(name)]), dict(history[-1])
            values = sorted(draw.sample(domain, min(len(domain), draw.randint(1, 2))))
            assert (configurator.why_not(name, values) is None) == any(each[name] in values for each in left(choices))
            if move == "undo":
                assert configurator.undo() == (len(history) > 1)
                history = history[:-1] or history
            elif move == "retract":
                configurator.retract(name)
                history += [choices] if choices.pop(name, None) else []
            else:
                choices[name] = values if move == "choose" else sorted(set(choices.get(name, domain)) - set(values))
                if left(choices):
                    getattr(configurator, move)(name, values)
                    history.append(choices)
                else:
                    with pytest.raises(portfolio.Conflict) as raised:
                        getattr(configurator, move)(name, values)
                    for repair in raised.value.repairs:
                        repaired = configurator.copy()
                        repaired.retract(*repair)
                        getattr(repaired, move)(name, values)
            assert configurator.choices == history[-1]
            assert configurator.options()[name] == sorted({each[name] for each in left(history[-1])})
        check_answers(configurator, left(history[-1]), draw)


def test_a_conflict_explains_itself_and_changes_nothing(prepared):
    car = prepared(CAR)
    car.choose("towbar", True)
    car.exclude("seats", 2)
    before = car.options()
    with pytest.raises(portfolio.Conflict, match="body = hatchback together with towbar = yes") as raised:
        car.choose("body", "hatchback")
    assert (car.options(), car.choices) == (before, {"towbar": ["yes"], "seats": [4, 5, 7]})
    car.retract("towbar")  # The explanation is worked out only now, but for the choices as they were.
    conflict = pickle.loads(pickle.dumps(raised.value))
    assert str(conflict) == str(raised.value)
    assert (conflict.choices, conflict.repairs) == (["towbar"], [["towbar"]])
    assert [(rule.name, rule.line) for rule in conflict.rules] == [("platform", 23), ("towing", 49)]


def test_prices_may_have_decimals_and_be_those_of_features(prepared):
    car = prepared(CAR)
    car.choose("body", "coupe")
    result = car.cheapest({**PRICES, "towbar": 0.1, "roof": {"steel": 0.1, "glass": 0.2}})
    assert (result.status, result.objective, result.solution["engine"]) == ("OPTIMAL", 1500.35, "petrol")
    assert car.cheapest({}).solution["body"] == "coupe"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda car: car.choose("bodi", "van"), "did you mean 'body'"),
        (lambda car: car.exclude("body", "Van"), "did you mean 'van'"),
        (lambda car: car.retract("bodi"), "there is no variable"),
        (lambda car: car.why_not("seats", 3), "not in the domain of seats"),
        (lambda car: car.cheapest({"engine": {"diesel": "much"}}), "price of engine = diesel must be a number"),
        (lambda car: car.cheapest({"engine": {"diesel": float("nan")}}), "must be a number"),
        (lambda car: car.cheapest({"engine": 5}), "its price needs a value"),
        (lambda car: car.cheapest([1]), "must map each name"),
    ],
)
def test_slips_are_named(call, message):
    with pytest.raises(portfolio.UsageError, match=message):
        call(portfolio.Configurator(CAR, diagram=False))


def test_what_it_cannot_do_is_refused():
    with pytest.raises(portfolio.UnsupportedError, match="length has 1,000,000,000"):
        portfolio.Configurator(portfolio.Problem({"length": range(10**9)}))
    with pytest.raises(portfolio.UnsupportedError, match="has an objective"):
        portfolio.Configurator(portfolio.Problem({"x": range(3)}, objective=minimize("x")))


def test_samples_are_uniform_and_repeat_with_their_seed():
    car = portfolio.Configurator(CAR)
    car.exclude("body", "estate")
    samples = car.sample(3000, seed=1)
    seen = Counter(tuple(each.values()) for each in samples)
    assert len(seen) == car.count()
    assert chisquare(list(seen.values())).pvalue > 0.01
    assert car.sample(3000, seed=1) == samples != car.sample(3000, seed=2)


def test_no_click_waits_for_the_diagram(held_back):
    car = portfolio.Configurator(CAR, timeout=0.05)
    with pytest.raises(portfolio.Stopped, match="time"):
        car.count()
    car.timeout = None
    car.choose("towbar", "yes")
    assert (car.options()["body"], car.why_not("body", "coupe").choices) == (["estate", "van"], ["towbar"])
    assert car.diagram == "compiling"
    held_back.set()
    assert car.wait_for_diagram() and car.diagram == "ready"
    assert car.cheapest(PRICES).algorithm == "components"


def test_a_diagram_that_takes_too_long_is_given_up(held_back, monkeypatch, tmp_path):
    monkeypatch.setattr(compilation, "MOST_SECONDS", 0.01)
    car = portfolio.Configurator(CAR)
    assert (car.count(), car.diagram) == (130, "unavailable")
    with pytest.raises(portfolio.UnsupportedError, match="compiling it takes over"):
        car.save_diagram(tmp_path / "car.circuit")


def test_compiling_ends_with_the_last_copy(held_back):
    others = set(threading.enumerate())
    visitor = portfolio.Configurator(CAR).copy()
    (thread,) = set(threading.enumerate()) - others
    assert thread.is_alive()
    del visitor
    gc.collect()
    assert not thread.is_alive()


def test_a_question_that_is_stopped_leaves_it_usable():
    holes = [f"x{number}" for number in range(40)]
    problem = portfolio.Problem(dict.fromkeys(holes, range(40)), [all_different(holes)])
    configurator = portfolio.Configurator(problem, diagram=False, timeout=1e-9)
    with pytest.raises(portfolio.Stopped, match="time"):
        configurator.choose("x0", 3)
    assert configurator.choices == {}
    configurator.timeout = None
    configurator.choose("x0", 3)
    assert 3 not in configurator.options()["x1"]
    configurator.close()
    with pytest.raises(portfolio.Stopped, match="interrupt"):
        configurator.choose("x1", 4)


def test_a_saved_diagram_is_ready_at_once(tmp_path):
    portfolio.Configurator(CAR).save_diagram(path := tmp_path / "car.circuit")
    car = portfolio.Configurator(CAR, circuit=path)
    assert (car.diagram, car.count(), car.why_not("seats", 4)) == ("ready", 130, None)
    with pytest.raises(portfolio.InputError, match="was not made from"):
        portfolio.Configurator(random_problem(1), circuit=path)
    compile_circuit(car.problem, Budget(), over=[0]).save(path)
    with pytest.raises(portfolio.UsageError, match="only some of the variables"):
        portfolio.Configurator(CAR, circuit=path)


def test_choices_are_saved_and_loaded(tmp_path):
    car = portfolio.Configurator(CAR, diagram=False)
    car.load_choices(HERE / "choices-1.json")
    assert car.choices == {"towbar": ["yes"], "seats": [5, 7]}
    car.save_choices(path := tmp_path / "choices.json")
    text = path.read_text()
    assert text == (HERE / "choices-1.json").read_text()
    for old, new, message in ("1", "2", "version 2"), ("{", "", "not a file of"), ("seats", "sets", "no variable"):
        path.write_text(text.replace(old, new))
        with pytest.raises(portfolio.InputError, match=f"choices.json: .*{message}"):
            car.load_choices(path)
    path.write_text(text.replace("5, 7", "4"), encoding="utf-8-sig")
    with pytest.raises(portfolio.Conflict) as raised:
        car.load_choices(path)
    assert sorted(raised.value.repairs) == [["seats"], ["towbar"]]


def test_visitors_in_threads_do_not_disturb_each_other(prepared):
    shop, products = prepared(CAR), list(portfolio.solutions(CAR))

    def visit(seed):
        visitor, draw, left = copy.deepcopy(shop), random.Random(seed), products
        for name in draw.sample(shop.problem.names, 5):
            value = draw.choice(shop.options()[name])
            if (why := visitor.why_not(name, value)) is None:
                visitor.choose(name, value)
                left = [each for each in left if each[name] == value]
            else:
                assert why.rules and why.repairs
            assert {name: set(values) for name, values in visitor.options().items()} == {
                name: {each[name] for each in left} for name in shop.problem.names
            }
        assert visitor.count() == len(left)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(visit, range(40)))
        list(pool.map(shop.choose, products[0], products[0].values()))
    assert shop.choices == {name: [value] for name, value in products[0].items()}


def test_a_formulas_features_go_by_their_own_names(tmp_path):
    (tmp_path / "kettle.dimacs").write_text("c 1 Kettle\nc 2 Whistle\np cnf 2 1\n-2 1 0\n")
    kettle = portfolio.Configurator(tmp_path / "kettle.dimacs")
    kettle.choose("x2", 1)
    assert kettle.options() == {"Kettle": [1], "Whistle": [1]}
