"""Inner cross-validation: which features, learner and schedule to use, and whether to select at all.

They are picked in that order, on five folds that keep families together, with a third of the trees. Schedules are
compared by PAR10 with a penalty that rises over the cut-off's second half, so that no one narrow escape decides.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from . import dissertation, learners
from .arrays import Floats, Indexes
from .folds import family_folds
from .learners import Learner, Sample, Schedules
from .runs import Runs
from .schedule import Policy
from .settings import Settings
from .share_forest import share_forest, tried_schedules
from .simulation import Opening, Replay
from .voters import Kind, best_first, odds

RECIPES: dict[str, tuple[Learner, ...]] = {
    "blend": (learners.pairwise_forests, learners.survival_forests),
    "forest": (learners.pairwise_forests,),
    "ratio": (learners.ratio_forests,),
    "survival": (learners.survival_forests,),
    "shares": (share_forest,),
    "tree": (learners.small_tree,),
    "dissertation": (dissertation.pruned_tree,),
    "dissertation-forest": (dissertation.ten_trees,),
}
_AUTO = ("blend", "forest", "survival", "tree")
FOR_ANY_LOSS = ("forest", "shares", "tree")
"""The others learn from times."""
_FOLDS = 5
_EFFORT = 1 / 3
_FIRST_RUNS = (0, 0.001, 0.003, 0.01, 0.03, 0.1)  # shares of the cut-off
_NEGLIGIBLE_COST = 0.001  # likewise
_OPENING_HORIZON = 0.1  # likewise: who starts matters for what can be done this soon
_MOST_GROUP_SETS = 4
# Time is best shared by the chance of being the one that finishes, and that falls down the ranking.
_DECAY = 0.5
_SHARES = ((0.1, 0.0), (0.3, 0.0), (1.0, 0.0), *product((0.03, 0.1), (0.3, 1.0)))  # with the weight of doubt
_MOST_RIVALS = 3
_LEAST_SHARE = 0.02
# Turns that are asked for may not pay on these runs, so smaller ones are tried as well.
_SMALL_SHARES = ((0.03, 0.1),)


@dataclass(frozen=True, eq=False)
class Plan:
    learner: str
    groups: tuple[str, ...]
    policy: Policy
    losses: Floats  # of each instance, while it was held out, times its weight
    schedules: Schedules | None = None


def provided(runs: Runs, groups: Sequence[str]) -> tuple[str, ...]:
    names = {name for group in groups for name in runs.steps[group]}
    return tuple(name for name in runs.feature_names if name in names)


def clearly_better(losses: Floats, other: Floats, units: Indexes, margin: float = 1.0) -> bool:
    """Whether the gain is more than `margin` standard errors, with each family as one observation."""
    gains = np.bincount(units, other - losses)
    shares = np.bincount(units) / len(units)
    error = np.sqrt(((gains - shares * gains.sum()) ** 2).sum() * len(gains) / max(1, len(gains) - 1))
    return bool(gains.sum() > margin * error * (1 + 1e-9))


def for_opening(runs: Runs) -> Runs:
    return runs.replace(cutoff=_OPENING_HORIZON * runs.cutoff)


def tune(runs: Runs, settings: Settings) -> Plan:
    """Choose whatever is None or `auto`. The first algorithm of `runs` must be the single best."""
    learner, groups, firsts = settings.learner, settings.groups, _first_runs(runs, settings)
    candidates = _group_sets(runs) if groups is None else [runs.with_required(groups)]
    opening = None
    if settings.opening:
        early = _HeldOut(for_opening(runs), runs.with_required(settings.opening), settings, None)
        opening = Opening(early.groups, early.outputs(share_forest).argmin(axis=1))
    chosen = candidates[0]
    if len(candidates) > 1:
        simple = [replace(settings.policy, first_seconds=first) for first in firsts]
        quick = [learners.quick_forest]
        plans = [_HeldOut(runs, steps, settings, opening).plan("", quick, simple) for steps in candidates]
        chosen = min(plans, key=lambda plan: plan.losses.mean()).groups
    names = [learner] if learner != "auto" else _AUTO if runs.is_timed else FOR_ANY_LOSS
    tried = "shares" in names and settings.rivals != 0
    schedules = tried_schedules(runs, replace(settings.policy, first_seconds=min(firsts))) if tried else None
    held_out = _HeldOut(runs, chosen, settings, opening, schedules)
    first, *others = [held_out.plan(name, RECIPES[name], list(_policies(runs, settings, name))) for name in names]
    # A few time-outs decide these scores, so the lowest is often luck. The first varies least; it stays unless beaten.
    contenders = [first, *(plan for plan in others if clearly_better(plan.losses, first.losses, runs.units))]
    return min(contenders, key=lambda plan: plan.losses.mean())


def fixed_order(runs: Runs, settings: Settings, typical_seconds: Sequence[float]) -> Plan:
    """The best turns for the algorithms in the order in which they stand, with no features."""
    order, weights = np.tile(np.arange(len(runs.algorithms)), (len(runs), 1)), runs.weights
    replay = Replay(runs, (), order, np.tile(typical_seconds, (len(runs), 1)), np.zeros(order.shape))
    policy = min(replay.distinct(_policies(runs, settings)), key=lambda policy: weights @ replay.smoothed(policy))
    return Plan("single best", (), policy, weights * replay.losses(policy))


def _first_runs(runs: Runs, settings: Settings) -> list[float]:
    if runs.qualities is not None:
        return [0]
    shares = _FIRST_RUNS[1:] if settings.opening else _FIRST_RUNS
    return [share * runs.cutoff for share in shares] if settings.first_seconds is None else [settings.first_seconds]


def _policies(runs: Runs, settings: Settings, learner: str = "") -> Iterator[Policy]:
    """Simplest first, since that one wins a tie. Qualities say nothing of what a part of a run would give."""
    firsts, algorithms = _first_runs(runs, settings), len(runs.algorithms)
    rivals = settings.rivals if runs.qualities is None else 0
    if learner == "shares" and rivals != 0:
        # Its votes are the shares already. The least share is for problems unlike any of these.
        count = min(algorithms if rivals is None else rivals, algorithms - 1)
        voted = replace(settings.policy, rivals=count, share=_LEAST_SHARE, decay=1, doubt=1, guests=None)
        yield from (replace(voted, first_seconds=first) for first in firsts)
        return
    for count in range(min(_MOST_RIVALS + 1, algorithms)) if rivals is None else [min(rivals, algorithms - 1)]:
        if count:
            shares = _SHARES if rivals is None else _SHARES + _SMALL_SHARES
            for (share, doubt), first, patience in product(shares, firsts, (4.0, 1.0)):
                turns = {"patience": patience, "share": share, "decay": _DECAY, "doubt": doubt}
                yield replace(settings.policy, first_seconds=first, rivals=count, guests=None, **turns)
        else:
            yield from (replace(settings.policy, first_seconds=first, guests=None) for first in firsts)


def _group_sets(runs: Runs) -> list[tuple[str, ...]]:
    """Ever larger sets of feature groups, cheapest first, cut where the cost jumps most."""
    cost: dict[str, float] = dict(zip(runs.steps, np.nan_to_num(runs.costs).mean(axis=0).tolist(), strict=True))

    def total(steps: Sequence[str]) -> float:
        return sum(cost[step] for step in runs.with_required(steps))

    steps = sorted(runs.steps, key=lambda step: total([step]))
    jumps = {
        size: total(steps[: size + 1]) / max(total(steps[:size]), _NEGLIGIBLE_COST * runs.cutoff)
        for size in range(1, len(steps))
        if provided(runs, steps[:size])
    }
    cuts = sorted((size for size in jumps if jumps[size] > 1.5), key=lambda size: -jumps[size])
    return [runs.with_required(steps[:size]) for size in [*sorted(cuts[: _MOST_GROUP_SETS - 1]), len(steps)]]


class _HeldOut:
    """Each learner's scores for every instance, from trees that saw none of its family."""

    def __init__(
        self,
        runs: Runs,
        groups: tuple[str, ...],
        settings: Settings,
        opening: Opening | None,
        schedules: Schedules | None = None,
    ) -> None:
        self.margin = settings.margin
        self.runs = runs
        self.groups = groups
        self.opening = opening
        self.sample = Sample.of(runs, provided(runs, groups), settings.seed, effort=_EFFORT, schedules=schedules)
        self.folds = family_folds(runs.units.tolist(), _FOLDS, settings.seed)
        self.known: dict[Learner, Floats] = {}
        self.kinds: dict[Learner, Kind] = {}

    def outputs(self, learner: Learner) -> Floats:
        if learner not in self.known:
            whole = self.sample
            outputs: Floats = np.empty(whole.needed.shape)
            for fold in np.unique(self.folds):
                seen = self.folds != fold
                voter = learner(whole.rows(seen)).export()
                outputs[~seen] = voter.losses(whole.features[~seen], outputs.shape[1])
                self.kinds[learner] = voter.kind
            self.known[learner] = outputs
        return self.known[learner]

    def plan(self, name: str, recipe: Sequence[Learner], policies: Sequence[Policy]) -> Plan:
        losses, weights = [self.outputs(learner) for learner in recipe], self.runs.weights
        order, close = best_first(losses), odds([self.kinds[learner] for learner in recipe], losses)
        timed = any(policy.rivals for policy in policies)
        predicted = np.exp(self.outputs(learners.timer)) if timed else np.ones(order.shape)
        replay = Replay(self.runs, self.groups, order, predicted, close, self.opening)
        scores = {policy: weights * replay.smoothed(policy) for policy in replay.distinct(policies)}
        ranked = sorted(scores, key=lambda policy: scores[policy].mean())
        # Among so many schedules the lowest score is partly luck, so rivals get turns only where they clearly help.
        policy = next((each for each in ranked if not each.rivals), ranked[0])
        if clearly_better(scores[ranked[0]], scores[policy], self.runs.units, self.margin):
            policy = ranked[0]
        return Plan(name, self.groups, policy, weights * replay.losses(policy), self.sample.schedules)
