"""The model for minimal networks chooses anew after every turn."""

import math
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import portfolio
from portfolio.features import Paces
from portfolio.models.schedule import Policy
from portfolio.steering import can_steer, steered_turns

TUPLES = 10**9


class Race:
    """Two workers whose speeds, in shares of the whole job a second, are functions of their own time so far."""

    def __init__(self, first_solution=0, **speeds):
        self.first_solution, self.marks = first_solution, SimpleNamespace(unsettled=lambda: self.left)
        self.speeds, self.left, self.spent, self.notes = speeds, TUPLES, Counter(), []
        counters = dict.fromkeys(["solutions", "nodes", "failures", "failure_depths", "explored", "deepest"], 0)
        common = {
            "marks": self.marks,
            "statistics": dict,
            "engine": SimpleNamespace(network=SimpleNamespace(constraints=[], domains=[])),
        }
        self.workers = {spec: SimpleNamespace(search=SimpleNamespace(**counters), **common) for spec in speeds}
        self.paces = Paces(self.workers.get, {})
        self.run(self.paces.opening())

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
        model = SimpleNamespace(
            algorithms=("pertuple", "allsol"),
            policy=policy,
            choose=lambda rows: ["allsol" if rows[0]["allsol_last_log_gain"] > 0 else "pertuple"],
            odds=lambda _: np.array([[1, closeness]]),
        )
        self.run(steered_turns(model, {}, self.paces, self.notes), until)


def test_an_allsol_that_stalls_loses_the_lead():
    race = Race(pertuple=lambda _: 0.001, allsol=lambda spent: 0.1 if spent < 1 else 0)
    race.steer(Policy(), 20)
    assert 1 < race.spent["allsol"] < 3
    assert race.notes == ["with new paces the model changed to pertuple (changes in all: 1)"]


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
    assert not race.notes


def test_the_runner_up_is_due_nothing_for_the_search_for_a_first_solution():
    race = Race(first_solution=100, pertuple=lambda _: 0.0001, allsol=lambda _: 0.004)
    race.steer(Policy(rivals=1, share=0.1), 90)
    assert race.spent["pertuple"] == pytest.approx(0.3)
    race.steer(Policy(rivals=1, share=0.1), 200)
    assert race.spent["pertuple"] == pytest.approx(10, rel=0.25)


def test_the_pace_of_per_tuple_leaves_out_the_time_before_a_first_solution():
    late, early = (Race(first_solution=at, pertuple=lambda _: 0.01, allsol=lambda _: 0) for at in (0.4, 0))
    for race in late, early:
        race.run(race.paces.turn("pertuple", 0.05))
    pace = [race.paces.forecast()["pertuple_log_pace"] for race in (late, early)]
    assert pace[0] == pytest.approx(pace[1], abs=0.01)


def test_a_choice_that_swings_leaves_one_note():
    race = Race(pertuple=lambda spent: 0.001 / (1 + spent), allsol=lambda spent: 0.0025 / (1 + spent))
    race.steer(Policy(), 20)
    [note] = race.notes
    assert int(note.rstrip(")").split()[-1]) > 10


@pytest.mark.parametrize(("speed", "probed"), [(0.1, 0.9), (0, 0.06)])
def test_the_forecast_at_a_steady_pace_is_what_the_whole_probe_shows(speed, probed):
    race = Race(pertuple=lambda _: 0.01, allsol=lambda _: speed)
    forecast = race.paces.forecast()
    race.run(race.paces.further())
    assert race.spent["allsol"] == pytest.approx(probed)
    assert forecast == pytest.approx(race.paces.forecast())
    assert forecast["allsol_kept_share"] == pytest.approx(probed / (0.3 + probed))


def test_only_a_model_that_reads_the_paces_of_these_two_steers():
    model = portfolio.Model.shipped("minimal")
    assert can_steer(model)
    for change in {"voters": ()}, {"feature_groups": ("probe",)}, {"algorithms": ("pertuple", "btd")}:
        assert not can_steer(replace(model, **change))


@pytest.fixture
def problem(monkeypatch):
    """One that outlasts the probe, which is shortened for it."""
    monkeypatch.setattr("portfolio.features.paces.PER_TUPLE_SECONDS", 0.004)
    monkeypatch.setattr("portfolio.features.paces.ALL_SOLUTIONS_SECONDS", 0.002)
    return portfolio.generate("model-b", variables=30, values=10, constraints=150, tightness=0.31)


@pytest.mark.parametrize(("change", "steers"), [({}, True), ({"voters": ()}, False)])
def test_a_model_of_the_user_steers_if_it_can(change, steers, problem, monkeypatch):
    calls = []
    monkeypatch.setattr("portfolio.hybrid.steered_turns", lambda *given: calls.append(1) or steered_turns(*given))
    result = portfolio.minimal(problem, model=replace(portfolio.Model.shipped("minimal"), **change))
    assert (result.complete, bool(calls)) == (True, steers)


@pytest.mark.parametrize("seed", range(4))
def test_the_minimal_network_is_right_however_often_the_choice_changes(seed, problem, monkeypatch):
    monkeypatch.setattr("portfolio.steering.TURN_SECONDS", 0.002)
    random = np.random.default_rng(seed)
    monkeypatch.setattr(portfolio.Model, "choose", lambda model, _: [model.algorithms[random.integers(2)]])
    result, expected = portfolio.minimal(problem), portfolio.minimal(problem, algorithm="pertuple")
    assert any("the model changed" in note for note in result.notes)
    assert (result.domains, result.tuples) == (expected.domains, expected.tuples)
