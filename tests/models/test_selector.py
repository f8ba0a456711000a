"""`Selector` behaves as scikit-learn's users expect of an estimator."""

import itertools

import numpy as np
import pandas as pd
import pytest
from made_up_runs import made_up_runs
from sklearn.utils.estimator_checks import parametrize_with_checks

from portfolio import RunsError, Selector

RUNS = made_up_runs(60)
FEATURES = pd.DataFrame(RUNS.features, columns=RUNS.feature_names)
RUNTIMES = pd.DataFrame(RUNS.runtimes, columns=RUNS.algorithms)


@parametrize_with_checks([Selector("tree")])
def test_the_checks_of_scikit_learn(estimator, check):
    check(estimator)


@pytest.mark.parametrize("state", [None, np.random.RandomState(1), np.int64(3)])
def test_every_form_of_random_state(state):
    selector = Selector("tree", cutoff=10, random_state=state).fit(FEATURES, RUNTIMES)
    assert set(selector.predict(FEATURES)) == set(RUNS.algorithms)


def test_equal_random_states_give_equal_seeds():
    fitted = [Selector("tree", random_state=np.random.RandomState(seed)).fit(FEATURES, RUNTIMES) for seed in (1, 1, 2)]
    first, again, other = (each.model_.provenance["seed"] for each in fitted)
    assert first == again != other


@pytest.mark.parametrize(
    "form",
    [
        lambda table: table.astype("Float64"),
        lambda table: table.astype("Float64").astype(object),
        lambda table: table.astype("Float64").to_numpy(dtype=object),
        lambda table: table.astype("Float64").to_numpy(dtype=object).tolist(),
    ],
)
def test_na_is_nan(form):
    features, runtimes = FEATURES.copy(), RUNTIMES.copy()
    features.iloc[::7, 0] = runtimes.iloc[::5, 1] = np.nan
    expected = Selector("tree", cutoff=10).fit(features, runtimes).score(features, runtimes)
    features, runtimes = form(features), form(runtimes)
    assert Selector("tree", cutoff=10).fit(features, runtimes).score(features, runtimes) == expected


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
def test_arrays_and_frames_in_any_order():
    selector = Selector("tree", cutoff=10)
    expected = selector.fit(FEATURES, RUNTIMES).score(FEATURES, RUNTIMES[list(reversed(RUNS.algorithms))])
    forms = list(itertools.product([FEATURES, RUNS.features], [RUNTIMES, RUNS.runtimes]))
    for training in forms:
        selector.fit(*training)
        assert [selector.score(*test) for test in forms] == [expected] * len(forms)


def test_a_missing_algorithm_is_named():
    with pytest.raises(RunsError, match="no column 'ct'"):
        Selector("tree").fit(FEATURES, RUNTIMES).score(FEATURES, RUNTIMES.drop(columns="ct"))
