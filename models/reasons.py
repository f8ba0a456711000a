"""Which features decided a choice: what each split on an instance's paths did for the chosen algorithm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Singles
from .trees import LEAF, Trees
from .voters import Voter, layout

MOST_REASONS = 4
LEAST_WEIGHT = 0.03


class Reason(NamedTuple):
    feature: str
    value: float
    weight: float
    """Its share of all that spoke for the choice."""
    high: bool
    """Whether it did so by being above the trees' thresholds."""


def _liking(voter: Voter, algorithms: int, choice: int) -> Floats:
    """By forest and output: how much a rise of 1 does for the chosen algorithm."""
    ahead = np.eye(algorithms)[choice] - 1 / algorithms
    if voter.kind == "pairwise":
        first, second = np.triu_indices(algorithms, 1)
        return np.asarray((second == choice) * 1.0 - (first == choice))[:, None]
    return np.reshape(ahead if voter.kind == "shares" else -ahead, layout(voter.kind, algorithms))


def _worths(trees: Trees, liking: Floats) -> Floats:
    """Of each node. A split's is the mean of its two children's, since the trees keep no counts of instances."""
    splits = np.flatnonzero(trees.feature != LEAF)
    forests = np.repeat(np.arange(len(trees.sizes)) * len(liking) // len(trees.sizes), trees.sizes)
    worths = np.full(len(trees.feature), np.nan)
    worths[trees.feature == LEAF] = (trees.values * liking[forests[trees.feature == LEAF]]).sum(axis=1)
    children = splits[:, None] + trees.children
    while np.isnan(worths).any():
        worths[splits] = worths[children].mean(axis=1)
    return worths


def _gains(trees: Trees, worths: Floats, row: Singles) -> Floats:
    """By side, left then right, and feature."""
    gains = np.zeros((2, len(row)))
    nodes = trees.sizes.cumsum() - trees.sizes
    while len(nodes := nodes[trees.feature[nodes] != LEAF]):
        splits, features = trees.slot[nodes], trees.feature[nodes]
        missing = np.isnan(row[features])
        sides = np.where(missing, ~trees.missing_left[splits], row[features] > trees.threshold[splits]).astype(int)
        following = nodes + trees.children[splits, sides]
        np.add.at(gains, (sides, features), worths[following] - worths[nodes])
        nodes = following
    return np.asarray(gains / (np.abs(gains).sum() or 1))


def reasons(
    voters: Sequence[Voter], row: Singles, names: Sequence[str], algorithms: Sequence[str], choice: str
) -> tuple[Reason, ...]:
    """The weightiest first."""
    gains = np.zeros((2, len(row)))
    for voter in voters:
        liking = _liking(voter, len(algorithms), algorithms.index(choice))
        gains += _gains(voter.trees, _worths(voter.trees, liking), row)
    for_it = np.maximum(gains.sum(axis=0), 0)
    weights = for_it / (for_it.sum() or 1)
    return tuple(
        Reason(names[each], float(row[each]), float(weights[each]), bool(gains[1, each] > gains[0, each]))
        for each in np.argsort(-weights, kind="stable")[:MOST_REASONS]
        if weights[each] >= LEAST_WEIGHT
    )
