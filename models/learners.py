"""The ways to fit trees to runtimes. Each aims at the time lost, not at the number of wrong choices."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from sklearn import config_context
from sklearn.tree import DecisionTreeRegressor

from .arrays import Flags, Floats, Indexes, Singles, as_singles
from .fitted import Fitted
from .losses import PENALTY, penalised
from .runs import Runs

READABLE_LEAVES = 12
# Leaves in all of one learner's forests together. This is what keeps a model file under about a megabyte.
_LEAF_BUDGET = 36_000
_FEWEST_UNITS_TO_DRAW = 10
_SURVIVAL_POINTS = 8
# In ratios of times, as shares of the cut-off: what a failure counts as, and what is added so that trifles tie.
_FAILED_RUN, _NEGLIGIBLE_RUN = 3, 0.03


class Schedules(NamedTuple):
    shares: Floats  # by schedule and algorithm
    losses: Floats  # by instance and schedule


@dataclass(frozen=True, eq=False)
class Sample:
    """What a learner sees."""

    features: Singles
    needed: Floats  # seconds by instance and algorithm, infinite where the run failed
    cutoff: float
    units: Indexes  # the family of each instance
    seed: int
    effort: float = 1.0  # the share of the usual number of trees to grow
    weights: Floats | None = None  # of the instances
    judged: Floats | None = None  # the losses, where they are not times
    penalty: float = PENALTY
    is_quality: bool = False  # whether the losses are no seconds at all
    schedules: Schedules | None = None

    @classmethod
    def of(
        cls, runs: Runs, names: Sequence[str], seed: int, effort: float = 1.0, schedules: Schedules | None = None
    ) -> "Sample":
        facts = as_singles(runs.columns(names)), runs.needed, runs.cutoff, runs.units, seed, effort, runs.weights
        return cls(*facts, None if runs.is_timed else runs.losses, runs.penalty, runs.qualities is not None, schedules)

    def rows(self, chosen: Flags) -> "Sample":
        tables = {name: getattr(self, name) for name in ("features", "needed", "units", "weights", "judged")}
        schedules = self.schedules and self.schedules._replace(losses=self.schedules.losses[chosen])
        parts = {name: table[chosen] for name, table in tables.items() if table is not None}
        return replace(self, schedules=schedules, **parts)

    @property
    def losses(self) -> Floats:
        return penalised(self.needed, self.cutoff, self.penalty) if self.judged is None else self.judged

    @property
    def relative_costs(self) -> Floats:
        """Losses less the instance's mean, so that no split is spent on telling easy instances from hard ones."""
        return np.asarray(self.losses - self.losses.mean(axis=1, keepdims=True))


def draws(
    sample: Sample, trees: int, weights: Floats | None = None, stream: int = 0
) -> Iterator[tuple[np.random.RandomState, Floats]]:
    """For each tree, its source of chance and the instances' weights.

    Whole families are drawn, so that no one family's quirk gets into every tree.
    """
    random = np.random.RandomState([sample.seed, stream])
    names, units = np.unique(sample.units, return_inverse=True)
    if len(names) < _FEWEST_UNITS_TO_DRAW:
        units = np.arange(len(units))
    count = units.max() + 1
    weights = np.ones(len(units)) if weights is None or not weights.any() else weights / weights.mean()
    weights = weights if sample.weights is None else weights * sample.weights
    with config_context(skip_parameter_validation=True):
        for _ in range(max(4, round(trees * sample.effort))):
            drawn = weights * np.bincount(random.randint(count, size=count), minlength=count)[units]
            yield random, drawn if drawn.any() else weights


def _forest(
    sample: Sample, targets: Floats, trees: int, *, weights: Floats | None = None, stream: int = 0, **options: Any
) -> list[Any]:
    return [
        DecisionTreeRegressor(random_state=random, **options).fit(sample.features, targets, sample_weight=drawn)
        for random, drawn in draws(sample, trees, weights, stream)
    ]


def _size(forests: int, trees_in_all: int, fewest_trees: int) -> tuple[int, int]:
    """Trees in a forest, and leaves in a tree."""
    trees = min(200, max(fewest_trees, trees_in_all // forests))
    return trees, max(16, _LEAF_BUDGET // (trees * forests))


def small_tree(sample: Sample) -> Fitted:
    """One readable tree. A leaf chooses the algorithm with the least total loss on its instances."""
    costs = sample.relative_costs / (np.abs(sample.relative_costs).max() or 1)
    tree = DecisionTreeRegressor(
        max_leaf_nodes=READABLE_LEAVES, min_samples_leaf=max(2, len(costs) // 200), random_state=sample.seed
    )
    return Fitted("direct", [[tree.fit(sample.features, costs, sample.weights)]], np.eye(costs.shape[1]))


def _duels(sample: Sample, costs: Floats, smallest_leaf: int) -> Fitted:
    """A forest per pair of algorithms, each instance weighted by what a wrong vote costs (Xu et al., 2012).

    On a target of 0 or 1, squared error splits exactly as the Gini index does.
    """
    gaps = [costs[:, first] - costs[:, second] for first, second in combinations(range(costs.shape[1]), 2)]
    trees, leaves = _size(len(gaps), 750, 12)
    options: dict[str, Any] = {"max_features": "sqrt", "min_samples_leaf": smallest_leaf, "max_leaf_nodes": leaves}
    forests = [
        _forest(sample, (np.sign(gap) + 1) / 2, trees, weights=np.abs(gap), stream=pair, **options)
        for pair, gap in enumerate(gaps)
    ]
    return Fitted("pairwise", forests, np.eye(1), stakes=np.abs(gaps).sum(axis=1) + 1e-12)


def pairwise_forests(sample: Sample) -> Fitted:
    return _duels(sample, sample.losses, 2)


def ratio_forests(sample: Sample) -> Fitted:
    """A wrong vote costs the log ratio of the times, so every clear win teaches, and not just the few time-outs."""
    shares = np.minimum(sample.needed / sample.cutoff, _FAILED_RUN)
    return _duels(sample, np.log(shares + _NEGLIGIBLE_RUN), 3)


def survival_forests(sample: Sample) -> Fitted:
    """A forest per algorithm that estimates the chance of still running at each of several times.

    Runs are censored only at the cut-off, so at every such time it is known whether a run was still going: a leaf's
    mean is its Kaplan-Meier estimate, and no runtime is made up for a time-out. The area under the curve, plus the
    penalty times the chance of a time-out, is the expected PAR10 (as in Tornede et al., 2020).
    """
    finished = sample.needed[np.isfinite(sample.needed) & (sample.needed > 0)]
    low, high = np.quantile(finished, [0.1, 1]) if len(finished) else (sample.cutoff, sample.cutoff)
    times = np.geomspace(low, high, _SURVIVAL_POINTS)
    # What a run costs, as a share of the cut-off, if it ends before the first time, between two, or never.
    levels = np.r_[low / 2, np.sqrt(times[:-1] * times[1:]), sample.penalty * sample.cutoff] / sample.cutoff
    # Later times cost more, so they weigh more in the choice of splits.
    emphasis = np.linspace(1, 3, _SURVIVAL_POINTS)
    trees, leaves = _size(sample.needed.shape[1], 360, 30)
    options: dict[str, Any] = {"max_features": "sqrt", "min_samples_leaf": 2, "max_leaf_nodes": leaves}
    forests = [
        _forest(sample, (needed[:, None] > times) * emphasis, trees, stream=algorithm, **options)
        for algorithm, needed in enumerate(sample.needed.T)
    ]
    return Fitted("survival", forests, (np.diff(levels) / emphasis)[:, None], offset=levels[0])


def quick_forest(sample: Sample) -> Fitted:
    """One forest for all algorithms: cheap enough to fit once for each set of feature groups."""
    costs = sample.relative_costs / (np.abs(sample.relative_costs).max() or 1)
    forest = _forest(sample, costs, 90, max_features="sqrt", min_samples_leaf=2, max_leaf_nodes=128)
    return Fitted("direct", [forest], np.eye(costs.shape[1]))


def log_seconds(needed: Floats, cutoff: float) -> Floats:
    """Failed runs count as the cut-off, so a prediction made from these is a lower bound."""
    return np.log(np.clip(needed, cutoff * 1e-7, cutoff))


def timer(sample: Sample) -> Fitted:
    """Predicts every algorithm's log seconds, which sets the length of the turns."""
    targets = log_seconds(sample.needed, sample.cutoff)
    forest = _forest(sample, targets, 16, max_features=0.33, min_samples_leaf=3, max_leaf_nodes=64)
    return Fitted("direct", [forest], np.eye(targets.shape[1]))


def mimic(sample: Sample, choices: Indexes) -> Fitted:
    """A readable tree that imitates the choices of forests."""
    rejected = 1 - np.eye(sample.needed.shape[1])[choices]
    tree = DecisionTreeRegressor(max_leaf_nodes=READABLE_LEAVES, min_samples_leaf=2, random_state=sample.seed)
    return Fitted("direct", [[tree.fit(sample.features, rejected)]], np.eye(rejected.shape[1]))


Learner = Callable[[Sample], Fitted]
