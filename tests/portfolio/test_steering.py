"""The model for minimal networks chooses anew after every turn."""

import math
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import portfolio
from portfolio.auto.probes import Gauges, pace_probe
from portfolio.auto.trials import Paces
from portfolio.features import PAIRED_GROUP
from portfolio.models import Outline, Policy, Rank, Report, Timeline, TurnPolicy

TUPLES = 10**9


class Race:
    """Two workers whose speeds, in shares of the whole job a second, are functions of their own time so far."""

    def __init__(self, first_solution=0, **speeds):
        self.first_solution, self.marks = first_solution, SimpleNamespace(unsettled=lambda: self.left)
        self.speeds, self.left, self.spent = speeds, TUPLES, Counter()
        self.timeline, self.gauges = Timeline(), Gauges("minimal", steered=True)
        counters = dict.fromkeys(["solutions", "nodes", "failures", "failure_depths", "explored", "deepest"], 0)
        common = {
            "marks": self.marks,
            "statistics": dict,
            "engine": SimpleNamespace(network=SimpleNamespace(constraints=[], domains=[])),
        }
        self.workers = {spec: SimpleNamespace(search=SimpleNamespace(**counters), **common) for spec in speeds}

    def opened(self):
        paces = Paces(self.workers.get, {})
        self.run(paces.opening())
        return paces

    def run(self, turns, until=math.inf):
        for spec, seconds in turns:
            done = seconds * self.speeds[spec](self.spent[spec])
            self.spent[spec] += seconds
            if spec == "allsol":
                self.workers[spec].search.explored += done
            elif self.spent.total() >= self.first_solution:
                self.left -= done * TUPLES
            self.marks.solution_count = int(self.spent.total() >= self.first_solution)
            if self.spent.total() >= until:
                break

    def steer(self, policy, until, closeness=0.0):
        """By a model that takes the faster pace."""
        names = "pertuple", "allsol"

        def rank(features):
            first, second = names[::-1] if features["allsol_last_log_gain"] > 0 else names
            return [Rank(first, 1, 1), Rank(second, 1, closeness)]

        steering = TurnPolicy(Outline(names, policy, 10, (PAIRED_GROUP,), True, True), rank, (pace_probe(),))
        while self.spent.total() < until:
            turn = self.timeline.begin(steering.next_turn(self.timeline))
            self.run([turn[:2]])
            seen = self.gauges.read(turn, self.workers[turn.algorithm], None)
            self.timeline.add(Report(turn, "paused", features=seen))


def test_an_allsol_that_stalls_loses_the_lead():
    race = Race(pertuple=lambda _: 0.001, allsol=lambda spent: 0.1 if spent < 1 else 0)
    race.steer(Policy(), 20)
    assert 1 < race.spent["allsol"] < 3
    assert race.timeline.choices == ["allsol", "pertuple"]


def test_an_allsol_that_covers_its_tree_again_and_again_loses_the_lead():
    race = Race(pertuple=lambda _: 0.004, allsol=lambda _: 1)
    race.steer(Policy(), 200)
    assert race.spent["allsol"] == pytest.approx(100, rel=0.15)


def test_the_turns_of_the_runner_up_show_that_it_has_become_faster():
    race = Race(pertuple=lambda _: 0.001, allsol=lambda spent: 0 if spent < 0.3 else 0.02)
    race.steer(Policy(rivals=1, share=0.1), 20)
    assert race.spent["allsol"] > 15


@pytest.mark.parametrize(
    ("policy", "closeness", "share"),
    [
        (Policy(rivals=0, share=0.5), 1, 0),
        (Policy(rivals=1, share=0.03, doubt=0.2), 0.1, 0.03),
        (Policy(rivals=1, share=0.03, doubt=0.2), 0.5, 0.1),
    ],
)
def test_the_runner_up_gets_the_share_of_the_policy(policy, closeness, share):
    race = Race(pertuple=lambda _: 0.001, allsol=lambda _: 0)
    race.steer(policy, 500, closeness)
    assert race.spent["allsol"] / race.spent["pertuple"] == pytest.approx(share, rel=0.15, abs=0.001)
    assert race.timeline.choices == ["pertuple"]


def test_the_runner_up_is_due_nothing_for_the_search_for_a_first_solution():
    race = Race(first_solution=100, pertuple=lambda _: 0.0001, allsol=lambda _: 0.004)
    race.steer(Policy(rivals=1, share=0.1), 90)
    assert race.spent["pertuple"] == pytest.approx(0.3)
    race.steer(Policy(rivals=1, share=0.1), 200)
    assert race.spent["pertuple"] == pytest.approx(10, rel=0.25)


def test_the_pace_of_per_tuple_leaves_out_the_time_before_a_first_solution():
    late, early = (Race(first_solution=at, pertuple=lambda _: 0.01, allsol=lambda _: 0) for at in (0.4, 0))
    found = []
    for race in late, early:
        paces = race.opened()
        race.run(paces.turn("pertuple", 0.05))
        found.append(paces.forecast()["pertuple_log_pace"])
    assert found[0] == pytest.approx(found[1], abs=0.01)


def test_a_choice_may_swing():
    race = Race(pertuple=lambda spent: 0.001 / (1 + spent), allsol=lambda spent: 0.0025 / (1 + spent))
    race.steer(Policy(), 20)
    assert len(race.timeline.choices) > 11


@pytest.mark.parametrize(("speed", "probed"), [(0.1, 0.9), (0, 0.06)])
def test_the_forecast_at_a_steady_pace_is_what_the_whole_probe_shows(speed, probed):
    race = Race(pertuple=lambda _: 0.01, allsol=lambda _: speed)
    paces = race.opened()
    forecast = paces.forecast()
    race.run(paces.further())
    assert race.spent["allsol"] == pytest.approx(probed)
    assert forecast == pytest.approx(paces.forecast())
    assert forecast["allsol_kept_share"] == pytest.approx(probed / (0.3 + probed))


def test_only_a_model_that_reads_the_paces_of_these_two_steers():
    model = portfolio.Model.shipped("minimal")
    assert model.outline.steers
    for change in {"voters": ()}, {"feature_names": ("probe_log_nodes",)}, {"algorithms": ("pertuple", "btd")}:
        assert not replace(model, **change).outline.steers


@pytest.fixture
def problem(monkeypatch):
    """One that outlasts the probe, which is shortened for it."""
    monkeypatch.setattr("portfolio.features.pace.PER_TUPLE_SECONDS", 0.004)
    monkeypatch.setattr("portfolio.features.pace.ALL_SOLUTIONS_SECONDS", 0.002)
    return portfolio.generate("model-b", variables=30, values=10, constraints=150, tightness=0.31)


@pytest.mark.parametrize(("change", "steers"), [({}, True), ({"voters": ()}, False)])
def test_a_model_of_the_user_steers_if_it_can(change, steers, problem, monkeypatch):
    calls, steered = [], TurnPolicy._steered
    monkeypatch.setattr(TurnPolicy, "_steered", lambda *given: calls.append(1) or steered(*given))
    result = portfolio.minimal(problem, model=replace(portfolio.Model.shipped("minimal"), **change))
    assert (result.complete, bool(calls)) == (True, steers)


@pytest.mark.parametrize("seed", range(4))
def test_the_minimal_network_is_right_however_often_the_choice_changes(seed, problem, monkeypatch):
    random, model = np.random.default_rng(seed), portfolio.Model.shipped("minimal")
    ranking = [Rank(name, 1, 1) for name in model.algorithms]
    monkeypatch.setattr(portfolio.Model, "rankings", lambda *_: [ranking[:: random.choice([1, -1])]])
    result = portfolio.minimal(problem, model=replace(model, policy=replace(model.policy, step_seconds=0.002)))
    expected = portfolio.minimal(problem, algorithm="pertuple")
    assert sum("the model changed" in note for note in result.notes) == 1
    assert (result.domains, result.tuples) == (expected.domains, expected.tuples)
