"""A forest that says how to share the time. Each leaf holds the schedule that would have served its instances best."""

from itertools import combinations, permutations

import numpy as np
from sklearn.tree import DecisionTreeRegressor

from .arrays import Floats
from .fitted import Fitted
from .learners import Sample, Schedules, draws
from .playback import Recording
from .runs import Runs
from .schedule import Policy
from .simulation import fixed_shares

TREES, LEAVES, SMALLEST_LEAF = 100, 24, 2
"""Small enough to load for every problem."""
PRIOR = 0.005
"""The share of its own weight that every instance has in every leaf. It keeps a small leaf from being rash."""
TRIFLE = 0.03
"""As a share of the cut-off. Added to a loss before its logarithm is taken, so that trifles tie."""
_MOST_SHARING = 8


def tried_schedules(runs: Runs, policy: Policy) -> Schedules | None:
    """One, two or three algorithms in equal shares, and two at three to one, each after the single best's first run."""
    if runs.qualities is not None:
        return None
    unit, recording = np.eye(len(runs.algorithms)), Recording(runs)
    sharing = list(map(runs.algorithms.index, runs.complementary(_MOST_SHARING)))
    equal = [unit[list(some)].mean(axis=0) for count in (2, 3) for some in combinations(sharing, count)]
    shares = np.array([*unit, *equal, *((3 * unit[one] + unit[other]) / 4 for one, other in permutations(sharing, 2))])
    plays = [fixed_shares(recording, each, policy) for each in shares]
    return Schedules(shares, np.column_stack([replay.smoothed(played) for replay, played in plays]))


def _costs(sample: Sample, losses: Floats) -> Floats:
    """Logarithms, so that a slow-down counts on an easy instance too, as it would on a harder one of its kind."""
    return losses if sample.is_quality else np.log(losses + TRIFLE * sample.cutoff)


def share_forest(sample: Sample) -> Fitted:
    """Without schedules to try, a leaf holds one algorithm, and the shares are the trees' votes."""
    unit = np.eye(sample.needed.shape[1])
    shares, losses = sample.schedules or (unit, sample.losses)
    costs, alone = _costs(sample, losses), _costs(sample, sample.losses)
    forest = []
    for random, weights in draws(sample, TREES):
        tree = DecisionTreeRegressor(
            splitter="random",
            max_leaf_nodes=LEAVES,
            min_samples_leaf=SMALLEST_LEAF,
            random_state=random,
        ).fit(sample.features, alone - alone.mean(axis=1, keepdims=True), weights)
        totals = np.tile(PRIOR * weights @ costs, (tree.tree_.node_count, 1))
        np.add.at(totals, tree.apply(sample.features), weights[:, None] * costs)
        tree.tree_.value[:, :, 0] = shares[totals.argmin(axis=1)]
        forest.append(tree)
    return Fitted("shares", [forest], unit)
