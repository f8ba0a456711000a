"""Several runs as one, the baselines of a score, and training that keeps a model which it cannot beat."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from made_up_runs import made_up_runs

import portfolio
from portfolio.cli import evaluate as evaluate_command
from portfolio.cli import train as train_command
from portfolio.models import Model, Runs, RunsError, Settings, merge, retrain, retraining, train

TREE = Settings(learner="tree", first_seconds=0, rivals=0)


def test_merged_runs_keep_what_all_have_and_a_family_in_one_fold():
    first, second = made_up_runs(24), made_up_runs(12, 2, 4, cutoff=5, relatives=["kin"] * 2 + list("abcdefghij"))
    with pytest.warns(UserWarning, match=r"algorithm pw-ct\(dual=full\), so that is left out"):
        runs = merge([first, second])
    assert (len(runs), runs.algorithms, runs.cutoff) == (36, second.algorithms, 5)
    assert np.array_equal(runs.features, np.vstack([first.features[:, :4], second.features]))
    assert len({fold for fold, name in zip(runs.folds, runs.families, strict=True) if name[7:] in ("0", "1")}) == 1
    with pytest.raises(RunsError, match="different kinds"):
        merge([first, made_up_runs(task="minimal")])


def test_a_large_family_does_not_outvote_several_small_ones():
    families = ["large"] * 60 + [f"small {row // 2}" for row in range(8)]
    runs = made_up_runs(68, 2, runtimes=[[1, 9]] * 60 + [[9, 1]] * 8, features=5, families=families, signal=False)
    assert train(runs, TREE).single_best == runs.algorithms[1]
    assert [each.single_best for each in (runs, runs.replace(by_family=True))] == list(runs.algorithms)


def test_the_baselines_in_hindsight():
    runs = made_up_runs(30, 2, runtimes=[[0.05, 10], [10, 0.05], [10, 0.05]] * 10)
    model = Model(task="search", learner="", algorithms=runs.algorithms, cutoff=10, typical_seconds=(1, 1))
    summary = portfolio.evaluate(runs, model=model, penalty=2).as_dict()
    assert (summary["single_best"], summary["hindsight"]["single_best"]) == runs.algorithms
    assert (summary["measure"], summary["gap_closed"]) == ("PAR2", 0)
    assert summary["hindsight"]["gap_closed"] == pytest.approx(-1)
    assert (summary["fixed_schedule"]["solved"], summary["fixed_schedule"]["gap_closed"] > 0.98) == (30, True)


def test_a_model_is_replaced_only_by_one_that_beats_it_on_families_held_out():
    good = train(made_up_runs(400), TREE)
    wrong = train(made_up_runs(400).replace(runtimes=made_up_runs(400).runtimes[:, ::-1], status=None), TREE)
    kept, replaced = (retrain(made_up_runs(60, seed=1), TREE, each) for each in (good, wrong))
    assert kept.voters is good.voters
    assert "it is kept, since training showed no clear gain" in kept.card()
    assert (replaced.scores["instances"], replaced.scores["kept_incumbent"]) == (60, 0)
    assert "low outside its own 12 families" in replaced.card()
    few = retrain(made_up_runs(60, seed=1, families=list("abc") * 20), TREE, wrong)
    assert (few.voters is wrong.voters, "too few" in few.card()) == (True, True)


def test_the_background_never_shows_a_fold_its_own_families(monkeypatch):
    seen, fit = [], retraining.fit
    monkeypatch.setattr(
        retraining, "fit", lambda runs, settings: seen.append(set(runs.families)) or fit(runs, settings)
    )
    runs = made_up_runs(24)
    evaluation = retraining.held_out(runs, TREE, made_up_runs(seed=1), 3)
    assert [each & set(np.array(runs.families)[evaluation.folds == n]) for n, each in enumerate(seen)] == [set()] * 3


def run(module, *arguments):
    return CliRunner().invoke(module.command, list(map(str, arguments)), catch_exceptions=False).stdout


def test_a_few_runs_leave_the_shipped_model_as_it_is(tmp_path):
    runs, shipped, path = Runs.shipped("search"), Model.shipped("search"), tmp_path / "m.json"
    for name, rows in ("one", range(15)), ("two", range(15, 30)):
        runs.subset(instances=rows).replace(families=[name] * 15, relatives=None).save(tmp_path / name)
    for options in [], ["--with-shipped"]:
        card = run(train_command, tmp_path / "one", tmp_path / "two", "-o", path, *options)
        assert "30 new instances of 2 families are too few" in card
        features = runs.columns(shipped.feature_names)
        assert Model.load(path).rankings(features) == shipped.rankings(features)
    run(train_command, tmp_path / "one", "-o", path, "--with-shipped", "--force")
    assert Model.load(path).scores["instances"] == len(runs) + 15
    with pytest.raises(RunsError, match="cannot join the shipped ones"):
        portfolio.train(made_up_runs(), with_shipped=True)


def test_shipped_models_are_scored_side_by_side(tmp_path):
    Runs.shipped("gac-pwc").subset(instances=range(0, 600, 10)).save(tmp_path)
    arguments = evaluate_command, tmp_path, "--model", "gac-pwc", "--model", "tree-gac-pwc"
    scores = {each["model"]: each["selector"] for each in json.loads(run(*arguments, "--json"))["models"]}
    assert scores == {name: portfolio.evaluate(tmp_path, model=name).selector for name in ("gac-pwc", "tree-gac-pwc")}
    rows = [line.split()[:2] for line in run(*arguments).splitlines()]
    assert all([name, f"{score:.3f}"] in rows for name, score in scores.items())


@pytest.mark.parametrize(("closed", "low", "trust"), [(0.6, 0.3, "good"), (0.2, -0.1, "fair"), (-0.1, -0.3, "poor")])
def test_the_card_trusts_as_far_as_the_families_held_out_allow(closed, low, trust):
    scores = {"instances": 90, "families": 30, "unseen_families": 1}
    scores |= {"hindsight_gap_closed": closed, "hindsight_gap_closed_low": low}
    model = Model(task="", learner="", algorithms=("a", "b"), cutoff=1, typical_seconds=(1, 1), scores=scores)
    assert f"**Trust:** {trust}" in model.card()
