import math
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest
from made_up_runs import made_up_runs
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from portfolio.models import (
    LEARNERS,
    Model,
    ModelError,
    Runs,
    RunsError,
    Selector,
    Settings,
    assess,
    cross_validate,
    dissertation,
    learners,
    train,
    tuning,
)
from portfolio.models.schedule import Policy

TREE = Settings(learner="tree")


@pytest.fixture(autouse=True)
def small_forests(monkeypatch):
    monkeypatch.setattr(learners, "_size", lambda *_: (12, 32))


@pytest.mark.parametrize("learner", LEARNERS)
def test_the_saved_model_chooses_as_scikit_learn_does(tmp_path, learner):
    random = np.random.default_rng(1)
    runs = made_up_runs(200)
    features = runs.features.copy()
    # Neighbouring float32 values, whose midpoints float32 cannot hold.
    features[:, 0] = 2**24 + 2 * np.round(3 * features[:, 0]) + 100
    features[features[:, 1] > 0.5, 1] = np.nan
    features[random.random(200) < 0.1, 2] = np.nan
    features[:3, 3] = np.inf, -np.inf, 1e300
    selector = Selector(learner, cutoff=10).fit(features, runs.runtimes)
    selector.model_.save(tmp_path / "m.json")
    unseen = random.permuted(np.tile(features, (10, 1)), axis=0)
    unseen[:, 0] += random.integers(-1, 2, len(unseen))
    unseen[random.random(unseen.shape) < 0.05] = np.nan
    expected = selector.predict(unseen)
    assert set(expected) == {0, 1, 2}
    assert Model.load(tmp_path / "m.json").choose(unseen) == [str(column) for column in expected]


@pytest.mark.parametrize("learner", ["auto", "tree", "forest", "ratio", "survival", "shares"])
def test_every_learner_closes_most_of_a_plain_gap(learner):
    model = train(made_up_runs(200), Settings(learner=learner, first_seconds=0, rivals=0))
    assert assess(model, made_up_runs(300, seed=1)).gap_closed > 0.75
    assert set(sorted(model.importance, key=model.importance.get)[-3:]) == {"f0", "f1", "f2"}
    assert ("votes:" in str(model.explain({}))) == (model.learner != "tree")


@pytest.mark.parametrize("learner", ["tree", "forest", "ratio", "survival"])
def test_seconds_count_and_not_errors(learner):
    """Where the feature is 0, the first algorithm mostly wins by a hair but sometimes times out."""
    runtimes = [[10, 1.1] if row % 4 == 0 else [1, 1.1] for row in range(80)] + [[1, 10]] * 80
    selector = Selector(learner, cutoff=10).fit([[0]] * 80 + [[1]] * 80, runtimes)
    assert selector.predict([[0], [1]]).tolist() == [1, 0]


@pytest.mark.parametrize(("learner", "choice"), [("forest", 1), ("ratio", 0)])
def test_ratios_let_many_clear_wins_outweigh_one_narrow_time_out(learner, choice):
    runtimes = [[10, 9] if row % 10 == 0 else [0.5, 3] for row in range(100)]
    selector = Selector(learner, cutoff=10).fit([[0]] * 100, runtimes)
    assert selector.predict([[0]]).tolist() == [choice]


def test_without_a_gain_the_model_keeps_to_the_single_best():
    runs = made_up_runs(signal=False)
    runs = runs.replace(runtimes=np.minimum(runs.runtimes, [2, 10, 10]), status=None)
    model = train(runs, Settings())
    assert not model.selects
    assert (model.feature_groups, model.first_seconds) == ((), 0)
    assert next(model.schedule(lambda: pytest.fail("no features are needed"))) == ("ct", math.inf)
    assert "No gain" in model.card()
    assert assess(model, runs).gap_closed == 0


def test_a_feature_that_only_identifies_the_family_earns_nothing():
    family = np.arange(120) % 12
    runs = made_up_runs(120, 2, 12)
    runs = runs.replace(
        features=np.eye(12)[family], runtimes=np.where(family[:, None] % 3, [1, 10], [10, 1]), status=None
    )
    settings = replace(TREE, first_seconds=0, rivals=0)
    assert not train(runs, settings).selects
    assert train(runs.replace(families=None), settings).selects


def test_tuning_drops_costly_features_and_runs_first_when_that_pays():
    runs = made_up_runs(200, steps={"cheap": ["f0", "f1", "f2"], "dear": ["f3", "f4"]}, costs=[[0.5, 6]] * 200)
    runs.runtimes[:120], runs.status[:120] = 0.005, "ok"
    model = train(runs, TREE)
    assert (model.feature_groups, model.feature_names) == (("cheap",), ("f0", "f1", "f2"))
    assert model.first_seconds > 0.005


def play(model, runs, row):
    """Follow `Model.schedule` as a solver would."""
    clock, spent = 0.0, dict.fromkeys(runs.algorithms, 0.0)

    def features():
        nonlocal clock
        clock += runs.costs[row].sum()
        return dict(zip(runs.feature_names, runs.features[row], strict=True))

    for algorithm, seconds in model.schedule(features):
        remaining = runs.needed[row, runs.algorithms.index(algorithm)] - spent[algorithm]
        clock += min(remaining, seconds)
        if clock > runs.cutoff:
            return 10 * runs.cutoff
        if remaining <= seconds:
            return clock
        spent[algorithm] += seconds


@pytest.mark.parametrize("policy", [Policy(), Policy(0.7), Policy(0.3, 1, 1, 0.3), Policy(0, 2, 4, 1)])
def test_evaluation_replays_the_schedule_that_the_solver_gets(policy):
    model = replace(train(made_up_runs(), TREE), policy=policy)
    runs = made_up_runs(100, noise=1.5, seed=2, costs=np.linspace(0, 2, 100)[:, None])
    assert assess(model, runs).selector_times == pytest.approx([play(model, runs, row) for row in range(100)])


def test_evaluation_replays_the_turns_that_follow_the_vote():
    model = train(made_up_runs(noise=1.5), replace(TREE, learner="blend", margin=0))
    runs = made_up_runs(100, noise=1.5, seed=2)
    doubting, sure = (replace(model, policy=Policy(0, 2, 1, 0.03, 0.5, doubt)) for doubt in (1, 0))
    times = assess(doubting, runs).selector_times
    assert times == pytest.approx([play(doubting, runs, row) for row in range(100)])
    assert times != pytest.approx(assess(sure, runs).selector_times)


def test_the_summary_of_a_case_worked_by_hand():
    runs = made_up_runs(4, 2, runtimes=[[1, 2], [10, 3], [4, 10], [10, 10]])
    model = Model(task="search", learner="", algorithms=runs.algorithms, cutoff=10, typical_seconds=(1, 1))
    summary = assess(model, runs).as_dict()
    assert (summary["sbs"], summary["selector"], summary["vbs"]) == (205 / 4, 205 / 4, 108 / 4)
    assert (summary["fatal"], summary["saved"]) == (1, 1)
    assert [row["marginal_contribution"] for row in summary["algorithms"]] == [97 / 4, 97 / 4]


def test_a_step_that_solves_the_instance_ends_it():
    model = replace(train(made_up_runs(), TREE), policy=Policy())
    runs = made_up_runs(5, costs=[[0.25]] * 5, step_status=[["presolved"]] * 5)
    assert assess(model, runs).selector == 0.25


@pytest.mark.parametrize(("share", "seconds"), [(0.75, 4.5), (0, 6), (math.nan, 6), (7, 4)])
def test_a_run_goes_on_from_the_work_that_a_step_kept_for_it(share, seconds):
    names = ["first_kept_share", "second_kept_share"]
    runs = Runs(
        instances=["only"],
        algorithms=["first", "second"],
        runtimes=[[4, 9]],
        cutoff=10,
        feature_names=names,
        features=[[share, 0.25]],
        steps={"trial": names},
        costs=[[2]],
    )
    model = Model(task="", learner="", algorithms=runs.algorithms, cutoff=10, typical_seconds=(1, 1))
    assert assess(model, runs).selector == 4
    assert assess(replace(model, feature_groups=("trial",)), runs).selector == seconds


def test_the_work_that_a_step_kept_for_a_rival_counts_as_its_first_turns():
    kept = dict(feature_names=["second_kept_share"], features=[[1]], steps={"trial": ["second_kept_share"]})
    runs = Runs(
        instances=["only"], algorithms=["first", "second"], runtimes=[[4, 9]], cutoff=10, costs=[[0.75]], **kept
    )
    model = Model(task="", learner="", algorithms=runs.algorithms, cutoff=10, typical_seconds=(1, 1))
    model = replace(model, feature_groups=("trial",), policy=Policy(rivals=1, share=0.5))
    turns = list(islice(model.schedule({}, ahead={"second": 0.75}), 4))
    assert turns == [("first", 1), ("first", 1.5), ("second", 0.5), ("first", 2.25)]
    assert assess(model, runs).selector == 0.75 + 4 + 0.5


def test_nothing_is_learnt_from_the_test_fold():
    """Each fold has a winner that fails on the other, so honest choices are all wrong."""
    runs = made_up_runs(24, runtimes=[[1, 10, 10], [10, 1, 10]] * 12, folds=[1, 2] * 12)
    evaluation = cross_validate(runs, replace(TREE, keep=2))
    assert [model.algorithms for model in evaluation.models] == [runs.algorithms[1:2], runs.algorithms[:1]]
    assert (evaluation.sbs, evaluation.selector, evaluation.vbs) == (100, 100, 1)


def test_cross_validation_holds_out_whole_families():
    evaluation = cross_validate(made_up_runs(), TREE, folds=3)
    low, high = evaluation.interval
    assert evaluation.unseen_families
    assert 0.4 < low < evaluation.gap_closed < high <= 1
    assert [model.scores["families"] for model in evaluation.models] == [8, 8, 8]


def test_a_gain_from_one_family_is_not_clear():
    units, before = np.arange(40) % 8, np.full(40, 10.0)
    assert not tuning.clearly_better(before - (units == 0), before, units)
    assert tuning.clearly_better(before - (units < 3), before, units)


def test_the_dissertations_sample_is_balanced_and_skips_close_calls():
    gaps = np.r_[np.linspace(1, 5, 100), np.full(10, -1), np.full(10, 0.2)]
    needed = np.column_stack([np.full(120, 2), 2 + gaps])
    sample = learners.Sample(np.zeros((120, 1), np.float32), needed, 10, np.zeros(120, int), 0)
    rows, winners = dissertation.balanced_cases(sample)
    assert np.bincount(winners).tolist() == [30, 10]
    assert set(range(85, 110)) <= set(rows) <= set(range(110))


def test_the_dissertations_recipe_uses_its_twelve_features():
    settings = Settings(learner="dissertation")
    model = train(made_up_runs(200, 2, 13, feature_names=[*dissertation.FEATURES, "other"]), settings)
    assert (model.feature_names, model.policy) == (dissertation.FEATURES, Policy())
    assert model.choose([{"kappa": 2, "log_rel_linkage_mean": -2}]) == ["ct"]
    with pytest.raises(RunsError, match="no feature 'kappa'"):
        train(made_up_runs(), settings)


def test_the_selector_works_in_a_pipeline_and_a_grid_search():
    runs = made_up_runs()
    features, runtimes = pd.DataFrame(runs.features), pd.DataFrame(runs.runtimes, columns=runs.algorithms)
    pipeline = make_pipeline(StandardScaler(), Selector("tree", cutoff=10))
    search = GridSearchCV(pipeline, {"selector__keep": [1, 3]}, cv=GroupKFold(3), error_score="raise")
    search.fit(features, runtimes, groups=runs.families)
    assert search.best_params_ == {"selector__keep": 3}
    assert search.predict(pd.DataFrame(3 * np.eye(3, 5) - 1)).tolist() == list(runs.algorithms)


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        (made_up_runs(50, 1), "at least two algorithms"),
        (made_up_runs(5), "5 instances are too few"),
        (made_up_runs(cutoff=1e-6), "no run finished"),
    ],
)
def test_hopeless_runs_are_refused(runs, message):
    for action in train, cross_validate:
        with pytest.raises(RunsError, match=message):
            action(runs, TREE)


def test_a_model_is_not_tested_on_runs_of_something_else():
    model = train(made_up_runs(), TREE)
    with pytest.raises(ModelError, match="task"):
        assess(model, made_up_runs(task="minimal"))
    with pytest.raises(ModelError, match="lack the model's feature 'f4'"):
        assess(model, made_up_runs(features=4))
