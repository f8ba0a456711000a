import itertools
from pathlib import Path

import numpy as np
import pytest

import portfolio
from portfolio import Model, Runs
from portfolio.auto.selection import Selection
from portfolio.constraints import minimize
from portfolio.features import MEANINGS
from portfolio.models import DISSERTATION_FEATURES, shipped_first_run
from portfolio.recipes import DEFAULTS, RECIPES, shipped_runs
from portfolio.solvers import Budget, normalise

RUNS = Path(__file__).parents[2] / "data/runs"


@pytest.mark.parametrize("name", RECIPES)
def test_a_shipped_model_fits_the_shipped_runs_and_the_features_of_today(name):
    model, runs, packed = Model.shipped(name), Runs.load(RUNS / name.removeprefix("tree-")), shipped_runs(name)
    assert model.scores["instances"] == len(runs)
    assert model.selects
    assert len(model.algorithms) <= 8
    assert (packed.instances, packed.relatives) == (runs.instances, runs.relatives)
    assert packed.losses == pytest.approx(runs.losses)
    assert packed.columns(model.feature_names) == pytest.approx(runs.columns(model.feature_names), 1e-3, nan_ok=True)
    problem = portfolio.generate("model-b")
    if model.task == "optimise":
        domains = dict(zip(problem.names, problem.domains, strict=True))
        problem = portfolio.Problem(domains, problem.constraints, objective=minimize(problem.names[0]))
    explained = portfolio.explain(problem, model=name, clusters=False)
    assert set(model.feature_names) <= set(explained.features) <= set(MEANINGS)
    assert shipped_first_run(name) == (model.single_best, model.first_seconds)


@pytest.mark.parametrize("name", DEFAULTS)
def test_related_families_share_a_fold(name):
    runs = Runs.load(RUNS / name)
    assert len(set(zip(runs.relatives, runs.folds.tolist(), strict=True))) == len(set(runs.relatives))
    assert set(runs.feature_names) <= set(MEANINGS)


@pytest.mark.parametrize(("name", "task"), [("tree-gac-pwc", portfolio.solve), ("tree-minimal", portfolio.minimal)])
def test_a_tree_reads_the_dissertations_features_and_its_choice_runs_first(name, task):
    problem = portfolio.generate("model-b", variables=12, values=5, constraints=30, tightness=0.2)
    explained = portfolio.explain(problem, model=name, clusters=False)
    assert set(Model.shipped(name).feature_names) == set(DISSERTATION_FEATURES)
    assert f"{explained.first}    <- this problem" in str(explained)
    assert [entry["algorithm"] for entry in task(problem, model=name).timeline][:2] == ["features", explained.first]


def test_the_default_finishes_what_plain_search_cannot():
    assert portfolio.solve(portfolio.generate("parity", length=100), timeout=60).status == "UNSAT"
    assert portfolio.solve(portfolio.generate("pigeonhole", pigeons=30), timeout=60).status == "UNSAT"


def test_a_gain_that_one_family_carries_needs_a_lower_margin():
    telling = np.arange(60) < 6
    runs = Runs(
        instances=range(60),
        algorithms=["usual", "special"],
        runtimes=np.where(telling[:, None], [9.0, 0.1], [0.1, 2.0]),
        cutoff=10,
        feature_names=["telling"],
        features=telling[:, None],
        families=[f"family {row // 6}" for row in range(60)],
    )
    assert not portfolio.train(runs, learner="tree", rivals=1, margin=1).selects
    assert portfolio.train(runs, learner="tree", rivals=1, margin=0).selects


def test_rivals_keep_their_turns_where_no_feature_helps(tmp_path):
    stuck = np.arange(60) % 6 == 0
    runs = Runs(
        instances=range(60),
        algorithms=["usual", "special"],
        runtimes=np.where(stuck[:, None], [10.0, 0.1], [0.1, 10.0]),
        cutoff=10,
        feature_names=["useless"],
        features=np.zeros((60, 1)),
        steps={"costly": ["useless"]},
        costs=np.full((60, 1), 10.0),
    )
    portfolio.train(runs, learner="tree", rivals=1).save(tmp_path / "model.json")
    model = Model.load(tmp_path / "model.json")
    assert not model.selects
    assert "runner-up" in model.card()
    assert "runner-up" in str(model.explain({}))
    turns = [name for name, _ in itertools.islice(model.schedule(lambda: 1 / 0, first_run=False), 4)]
    assert turns == ["usual", "special"] * 2
    assert portfolio.evaluate(runs, model=model).gap_closed > 0.95


def test_the_minimal_model_chooses_each_algorithm_where_it_wins():
    few = portfolio.generate("k-sat", seed=77, arity=5, variables=44, ratio=20.0, satisfiable=True)
    many = portfolio.generate(
        "quasigroup-completion", seed=77, order=17, filled=0.45, method="holes", different="binary"
    )
    choices = [portfolio.explain(each, model="minimal", clusters=False).instance.ranking[0][0] for each in (few, many)]
    assert choices == ["allsol", "pertuple"]


def test_the_two_way_model_chooses_each_consistency_where_it_wins():
    overlapping = portfolio.generate("life", seed=77, size=12, density=0.6)
    clauses = portfolio.generate("k-sat", seed=77, arity=5, variables=50, ratio=21.1)
    explained = [portfolio.explain(each, model="gac-pwc", clusters=False) for each in (overlapping, clauses)]
    assert [each.instance.ranking[0][0] for each in explained] == ["pw-ct", "ct"]


def test_an_easy_cluster_pays_for_no_features_beyond_the_probe(monkeypatch):
    monkeypatch.setattr(Selection, "features", lambda *_: 1 / 0)
    network = normalise(portfolio.generate("pigeonhole", pigeons=4), Budget())
    assert Selection(None, Budget()).advise("minimal", network)[0][0] == "pertuple"


@pytest.mark.parametrize("name", RECIPES)
def test_a_shipped_model_can_be_replayed_on_its_runs(name):
    runs = shipped_runs(name)
    evaluation = portfolio.evaluate(runs.subset(instances=range(0, len(runs), len(runs) // 20)), model=name)
    assert evaluation.finished.sum() > len(evaluation.runs) / 2
