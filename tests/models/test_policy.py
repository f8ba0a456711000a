"""The policy alone: which turn follows which timeline."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from made_up_runs import made_up_runs

from portfolio import evaluate, train
from portfolio.models import FEATURES, SET_UP, Guest, Limit, Outline, Policy, Probe, Rank, Report, Timeline, TurnPolicy
from portfolio.models.simulation import Replay
from portfolio.models.timeline import MOST_ENTRIES, Turn


def policy_of(settings, names=("one", "other"), groups=(), **more):
    ranking = [Rank(name, 1, 1 / (1 + place)) for place, name in enumerate(names)]
    return TurnPolicy(Outline(names, settings, 10, groups), lambda _: ranking, **more)


def play(policy, count, features=None, outcomes=None):
    timeline, taken = Timeline(features), []
    while len(taken) < count and (turn := policy.next_turn(timeline)):
        assert policy.next_turn(timeline) == turn
        timeline.add(Report(timeline.begin(turn), (outcomes or {}).get(turn.algorithm, "paused")))
        taken.append((turn.algorithm, round(turn.seconds, 6)))
    return taken


def test_the_first_run_comes_before_probes_and_features_and_needs_no_trees():
    probes = Probe("late", (("other", 0.02),)), Probe("early", (("one", 0.01),), opens=True)
    policy = policy_of(Policy(0.8, rivals=1), groups=("late", "static"), probes=probes)
    opening = [("one", 0.01), ("one", 0.8), ("other", 0.02), (FEATURES, math.inf)]
    assert play(policy._replace(rank=lambda _: 1 / 0), 4) == opening
    assert play(policy, 8) == [*opening, ("one", 1), ("other", 0.25), ("one", 1.5), ("other", 0.375)]


@pytest.mark.parametrize(("gain", "further"), [(0, 2), (-9, 0)])
def test_a_probe_goes_on_while_it_is_promising(gain, further):
    probe = Probe("pace", (("one", 0.1),), (("other", 0.2), ("other", 0.4)), Limit("gain", above=-4))
    taken = play(policy_of(Policy(), probes=(probe,)), 2 + further, {"gain": gain})
    assert taken == [*(probe.turns + probe.further)[: 1 + further], ("one", math.inf)]


def test_a_rival_starts_once_its_turns_would_pay_for_its_set_up():
    taken = play(policy_of(Policy(rivals=1, share=1, growth=1)), 6, {SET_UP: 2.5})
    assert taken == [("one", 1), ("one", 1), ("one", 1), ("other", 3), ("one", 1), ("other", 1)]


@pytest.mark.parametrize(("features", "third"), [({"other_kept_share": 1}, "one"), ({}, "other")])
def test_a_rival_waits_while_the_probe_has_put_it_ahead(features, third):
    policy = policy_of(Policy(rivals=1), probes=(Probe("pace", (("other", 0.5),)),))
    assert [name for name, _ in play(policy, 3, features)] == ["other", "one", third]


@pytest.mark.parametrize(("after", "before"), [(0, []), (1.5, [("one", 1.5)])])
def test_a_guest_gets_its_share_in_turns_that_grow(after, before):
    expected = [*before, ("guest", 0.5), ("one", 1.5), ("guest", 0.75), ("one", 2.25)]
    assert play(policy_of(Policy(guests=(Guest("guest", 1 / 3, 0.5, after),))), len(expected)) == expected


def test_the_limits_of_a_guest_are_measured_when_it_is_due():
    policy = policy_of(Policy(guests=(Guest("guest", 1, 0.5, 2, (Limit("width", 1, 5),), "tree"),)))
    opening = [("one", 2), (FEATURES, math.inf)]
    assert play(policy, 3, {"width": 5}) == [*opening, ("guest", 0.5)]
    assert play(policy, 3, {"width": 1}) == play(policy, 3) == [*opening, ("one", math.inf)]


def test_those_that_refuse_get_no_more_turns_and_the_fallback_comes_last():
    policy = policy_of(Policy(rivals=1, guests=(Guest("guest", 1, 0.5, 99),)), fallback="plain")
    refusing = dict.fromkeys(["one", "other", "guest", "plain"], "refused")
    assert [name for name, _ in play(policy, 9, outcomes=refusing)] == list(refusing)
    assert [name for name, _ in play(policy._replace(absent=frozenset(["one", "guest"])), 1)] == ["other"]


def asked_twice(starter, **more):
    settings = Policy(0.5, rivals=1, share=1, growth=1, network_seconds=1)
    outline = Outline(("one", "other"), settings, 10, ("stated", "built", "probed"), True, False, ("stated", "built"))
    probes = (Probe("probed", (("one", 0.02),)),)
    return policy_of(settings, probes=probes, on_network=frozenset(["other", "built", "probed"]), **more)._replace(
        model=outline, rank_opening=lambda _: [Rank(starter, 1), Rank("one", 1)]
    )


@pytest.mark.parametrize(
    ("starter", "opening"), [("other", [("other", 0.5), ("one", 0.02)]), ("one", [("one", 0.02), ("one", 0.5)])]
)
def test_static_features_say_who_starts_and_a_probe_is_its_algorithms_first_turn(starter, opening):
    computing = [(FEATURES, math.inf)] * 2
    assert play(asked_twice(starter)._replace(rank=lambda _: 1 / 0), 4) == computing + opening
    assert play(asked_twice(starter), 6)[4:] == [("one", 1), ("other", 1)]


def test_a_costly_network_is_built_only_for_an_algorithm_that_has_earned_it():
    taken = play(asked_twice("one"), 7, {"log_network_seconds": math.log2(2.5)})
    assert taken == [(FEATURES, math.inf), ("one", 0.5), *[("one", 1)] * 3, ("other", 3), ("one", 1)]


def test_a_rival_saves_up_turns_that_would_be_all_overhead():
    taken = play(policy_of(Policy(rivals=1, share=0.1, growth=1, least_turn_seconds=0.15)), 6)
    assert taken == [("one", 1), ("one", 1), ("other", 0.2)] * 2


@pytest.mark.parametrize(("improving", "ratio"), [("guest", 4), ("one", 0.25), ("none", 1)])
def test_a_turn_that_improves_counts_less(improving, ratio):
    policy = policy_of(Policy(most_seconds=0.5, step_share=0, reward=0.75, guests=(Guest("guest", 1, 0.5),)))
    spent = Counter()
    for name, seconds in play(policy, 300, outcomes={improving: "improved"}):
        assert seconds <= 0.5
        spent[name] += seconds
    assert spent["guest"] / spent["one"] == pytest.approx(ratio, rel=0.1)


def test_further_jobs_get_those_that_are_not_running():
    policy = policy_of(
        Policy(0.8, rivals=1, guests=(Guest("guest", 1, 0.5, 0.1), Guest("late", 1, 0.5, 99))), spares=("spare",)
    )
    timeline = Timeline()
    assert [timeline.begin(policy.next_turn(timeline)).algorithm for _ in range(4)] == [
        "one",
        "guest",
        "other",
        "spare",
    ]
    assert policy.next_turn(timeline) is None


def test_a_long_timeline_merges_its_old_entries_and_keeps_the_totals():
    timeline = Timeline()
    for count in range(5 * MOST_ENTRIES):
        timeline.add(Report(Turn("ab"[count % 2], 1), "paused", 0.5))
    assert len(timeline.entries) <= MOST_ENTRIES
    assert sum(entry["seconds"] for entry in timeline.entries if entry["algorithm"] == "a") == 1.25 * MOST_ENTRIES


@pytest.fixture(scope="module")
def trained():
    runs = made_up_runs()
    return runs, train(runs, learner="forest", groups=list(runs.steps), rivals=1)


@pytest.mark.parametrize("settings", [Policy(), Policy(0.7), Policy(0.3, 1, 1, 0.3), Policy(0, 2, 4, 0.1, 0.5, 0.3)])
def test_training_scores_settings_as_the_real_policy_runs_them(trained, settings):
    runs, model = trained[0].subset(algorithms=trained[1].algorithms), replace(trained[1], policy=settings)
    features = runs.columns(model.feature_names)
    at_once = Replay(runs, model.feature_groups, *model.rank_many(features), model.odds(features)).losses(settings)
    assert evaluate(runs, model=model).selector_times == pytest.approx(at_once)


def test_evaluation_replays_guests_that_have_runs_and_drops_the_others(trained):
    runs, model = trained

    def times(*guests):
        return evaluate(runs, model=replace(model, policy=Policy(guests=guests))).selector_times

    assert np.array_equal(times(Guest("unrecorded", 1, 1)), times())
    guest = runs.algorithms.index(model.algorithms[-1])
    assert np.array_equal(times(Guest(runs.algorithms[guest], 0, 2 * runs.cutoff)), runs.par10[:, guest])
