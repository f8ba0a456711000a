"""The baseline: the classifiers of Karakashian's dissertation (2013, section 4.4), which count errors, not seconds."""

from typing import Any

import numpy as np
from scipy.stats import beta
from sklearn.ensemble import RandomForestClassifier
from sklearn.tree import DecisionTreeClassifier

from .arrays import Indexes
from .errors import RunsError
from .fitted import Fitted
from .learners import Sample
from .settings import DISSERTATION_FEATURES

FEATURES = DISSERTATION_FEATURES
MARGIN = 0.256  # seconds
_PER_CLASS = 30
_CONFIDENCE = 0.01
_MOST_LEAVES = 64


def balanced_cases(sample: Sample) -> tuple[Indexes, Indexes]:
    """Rows with a clear winner, and the winners: at most 30 per family and winner, half of them the widest gaps."""
    fastest = np.sort(np.minimum(sample.needed, sample.cutoff), axis=1)
    gaps = fastest[:, 1] - fastest[:, 0]
    winners = sample.needed.argmin(axis=1)
    clear = np.flatnonzero(gaps > MARGIN)
    if not len(clear):
        raise RunsError(f"the dissertation's recipe needs instances on which an algorithm wins by over {MARGIN} s")
    random = np.random.default_rng(sample.seed)
    rows: list[int] = []
    for unit, winner in sorted(set(zip(sample.units[clear].tolist(), winners[clear].tolist(), strict=True))):
        cases = clear[(sample.units[clear] == unit) & (winners[clear] == winner)]
        widest, rest = np.split(cases[np.argsort(-gaps[cases], kind="stable")], [_PER_CLASS // 2])
        rows += [*widest, *random.permutation(rest)[: _PER_CLASS // 2]]
    return np.array(rows), winners[rows]


def pruned_tree(sample: Sample) -> Fitted:
    """scikit-learn has no C4.5, so this takes the size of entropy tree that C4.5's error estimate likes best."""
    rows, winners = balanced_cases(sample)
    options = {"criterion": "entropy", "random_state": sample.seed}
    candidates = [
        DecisionTreeClassifier(min_samples_split=len(rows) + 1, **options),
        *(DecisionTreeClassifier(max_leaf_nodes=n, min_samples_leaf=2, **options) for n in range(2, _MOST_LEAVES + 1)),
    ]
    tree = min((tree.fit(sample.features[rows], winners) for tree in candidates), key=_pessimistic_errors)
    return _by_votes([tree], tree.classes_, sample)


def _pessimistic_errors(tree: Any) -> float:
    leaves = tree.tree_.children_left < 0
    cases = tree.tree_.n_node_samples[leaves]
    right = np.round(cases * tree.tree_.value[leaves, 0].max(axis=1))
    return float(cases @ beta.ppf(1 - _CONFIDENCE, cases - right + 1, right))


def ten_trees(sample: Sample) -> Fitted:
    rows, winners = balanced_cases(sample)
    forest = RandomForestClassifier(10, criterion="entropy", random_state=sample.seed)
    forest.fit(sample.features[rows], winners)
    return _by_votes(forest.estimators_, forest.classes_, sample)


def _by_votes(trees: list[Any], classes: Indexes, sample: Sample) -> Fitted:
    return Fitted("direct", [trees], -np.eye(sample.needed.shape[1])[classes], offset=1)
