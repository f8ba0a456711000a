"""Runs that are judged by more than their time: optimisers' progress, and ASlib's quality scenarios."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from made_up_runs import made_up_runs

from portfolio import evaluate, train
from portfolio.models import Model, ModelError, Policy, Runs
from portfolio.models.playback import Playback, Recording
from portfolio.models.simulation import Replay

STORED = Path(__file__).parent / "stored"


def one_instance(*runs, **changes):
    """Each run is its improvements, and its seconds to the proof."""
    improvements, seconds = zip(*runs, strict=True)
    return made_up_runs(1, len(runs), runtimes=[seconds], improvements=[improvements], task="optimise", **changes)


def play(runs, *turns):
    playback = Playback(Recording(runs))
    for column, seconds in turns:
        playback.run(np.array([column]), np.array([seconds], dtype=float))
    return playback


def test_the_primal_integral_of_a_case_worked_by_hand():
    runs = one_instance(([(1, 100), (3, 75)], 7), ([(2, 300)], 10), ([], 10))
    quarter_off, three_quarters_off = 0.25 + 0.5 * 0.25**0.5, 0.25 + 0.5 * 0.75**0.5
    assert runs.losses[0] == pytest.approx([1 + 2 * quarter_off + 4 * 0.25, 2 + 8 * three_quarters_off, 10])
    assert [play(runs, (column, 4), (column, 7)).losses()[0] for column in range(3)] == pytest.approx(runs.losses[0])


def test_an_optimiser_goes_on_from_the_best_solution_of_all():
    runs = one_instance(([(1, 50)], 10), ([(1, 90), (6, 50)], 8))
    assert play(runs, (0, 2), (1, 9)).finish[0] == 2 + 1 + 2
    assert play(runs, (0, 0.5), (1, 9)).finish[0] == 0.5 + 8


def test_the_network_is_paid_for_once_and_only_by_those_that_need_it():
    steps = {"network": [], "all": [f"f{column}" for column in range(5)]}
    shared = dict(steps=steps, costs=[[2, 0]], on_network=["ct", "rstar(m=3, weak=true)"])
    runs = made_up_runs(1, runtimes=[[5, 3, 4]], **shared)
    assert [play(runs, (column, 9)).finish[0] for column in range(3)] == [5, 3, 4]
    assert play(runs, (2, 1), (0, 1), (1, 9)).finish[0] == 1 + 2 + 1 + 1


def unfinished(instances=120, **options):
    """No run proves anything, and the one that would have been quickest finds the best solution."""
    runs = made_up_runs(instances, **options)
    improvements = [[[(0.1, 100 + 30 * seconds)] for seconds in row] for row in runs.runtimes.tolist()]
    return runs.replace(runtimes=np.full((instances, 3), 10), status=None, improvements=improvements, task="optimise")


@pytest.mark.parametrize("learner", ["tree", "forest", "shares"])
def test_runs_that_never_finish_still_teach(learner):
    model = train(unfinished(), learner=learner, rivals=0, first_seconds=0)
    assert evaluate(unfinished(seed=1), model=model).gap_closed > 0.6
    assert "primal integral" in model.card()


def test_a_learner_of_times_refuses_other_losses():
    with pytest.raises(ModelError, match="survival learns from times"):
        train(unfinished(), learner="survival")


def test_training_scores_optimisers_as_the_real_policy_runs_them():
    policy = Policy(0.3, 2, 1, 0.3)
    model = replace(train(unfinished(), learner="tree", rivals=0), policy=policy)
    runs = unfinished(40, seed=1).subset(algorithms=model.algorithms)
    features = runs.columns(model.feature_names)
    at_once = Replay(runs, model.feature_groups, *model.rank_many(features), model.odds(features)).losses(policy)
    assert evaluate(runs, model=model).selector_times == pytest.approx(at_once)


def test_the_second_format_of_runs_adds_improvements_relatives_and_the_network(tmp_path):
    runs = Runs.load(STORED / "runs-2")
    assert (runs.measure, runs.on_network, runs.relatives, runs.penalty) == ("primal integral", ("ct",), ("kin",), 2)
    assert runs.improvements == [[[(1, 100), (3, 75)], []]]
    runs.save(tmp_path)
    assert np.array_equal(Runs.load(tmp_path).losses, runs.losses)


@pytest.mark.parametrize("maximise", [False, True])
def test_a_quality_scenario_is_learnt_and_scored_in_its_own_units(tmp_path, maximise):
    runs = made_up_runs()
    qualities = 1 - runs.runtimes / 10 if maximise else runs.runtimes.copy()
    qualities[0, 0] = np.nan
    runs.replace(qualities=qualities, quality="accuracy", maximise=maximise).save(tmp_path)
    description = tmp_path / "description.txt"
    description.write_text(description.read_text().replace("time: 10.0", "time: '?'").partition("csp_portfolio")[0])
    summary = evaluate(tmp_path, learner="tree", folds=3).as_dict()
    assert summary["vbs"] == pytest.approx((np.nanmax if maximise else np.nanmin)(qualities, axis=1).mean())
    assert (summary["measure"], summary["fixed_schedule"]) == ("accuracy", None)
    assert summary["gap_closed"] > 0.5
    assert (summary["selector"] > summary["sbs"]) == maximise


def test_the_fifth_format_of_models_adds_the_opening(tmp_path):
    model = Model.load(STORED / "model-5.json")
    assert (model.outline.opening_groups, model.policy.network_seconds) == (("cheap",), 0.25)
    assert next(model.schedule({"f0": -2, "f1": 2})) == ("rstar(m=3, weak=true)", 0.5)
    assert next(model.schedule({"f0": 2, "f1": -2})) == ("ct", 0.5)
    replace(model, opening=replace(model.opening, algorithms=("a", "b"))).save(tmp_path / "m.json")
    with pytest.raises(ModelError, match="'opening' has an impossible value"):
        Model.load(tmp_path / "m.json")
