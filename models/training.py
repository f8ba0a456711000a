"""From runs to a model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import metadata

import numpy as np

from . import dissertation, learners
from .errors import ModelError, RunsError
from .fitted import Fitted
from .learners import Sample, Schedules
from .model import Model
from .runs import Runs
from .settings import Settings
from .simulation import gap_closed
from .timeline import NETWORK
from .tuning import FOR_ANY_LOSS, RECIPES, clearly_better, fixed_order, for_opening, provided, tune

FEWEST_INSTANCES = 10


@dataclass(frozen=True)
class Trained:
    model: Model
    fitted: Sequence[Fitted] = ()  # the scikit-learn trees that the model's voters were exported from


def check_learnable(runs: Runs) -> None:
    if len(runs.algorithms) < 2:
        have = f"only {runs.algorithms[0]!r}" if runs.algorithms else "none"
        raise RunsError(f"selecting needs runs of at least two algorithms, and these have {have}")
    if len(runs) < FEWEST_INSTANCES:
        raise RunsError(
            f"{len(runs)} instances are too few to learn from; "
            f"at least {FEWEST_INSTANCES} are needed, and a useful model takes hundreds"
        )
    if runs.is_timed and not runs.solved.any():
        raise RunsError(f"no run finished within the cut-off of {runs.cutoff:g} s, so there is nothing to learn")
    if not provided(runs, list(runs.steps)):
        raise RunsError("the runs have no features to learn from")


def train(runs: Runs, settings: Settings) -> Model:
    check_learnable(runs)
    return fit(runs, settings).model


def fit(runs: Runs, settings: Settings, *, validate: bool = True) -> Trained:
    """Without `validate` there is no inner cross-validation, and so no schedule and no check for a gain."""
    runs = _prepared(runs, settings)
    model = _single_best_model(runs, settings)
    if settings.groups is not None and not provided(runs, runs.with_required(settings.groups)):
        raise RunsError("the chosen feature groups hold no features")
    if len(runs.algorithms) < 2 or len(runs) < 2:
        return Trained(model)
    if not validate:
        return _grow(model, runs, settings, tuple(runs.steps), runs.feature_names)
    if settings.learner.startswith("dissertation"):
        groups = [step for step, names in runs.steps.items() if set(names) & set(dissertation.FEATURES)]
        return _grow(model, runs, settings, runs.with_required(groups), dissertation.FEATURES)
    plan = tune(runs, settings)
    single, perfect = runs.weights * runs.losses[:, 0], runs.weights * runs.losses.min(axis=1)
    selects = settings.always_select or clearly_better(plan.losses, single, runs.units, settings.margin)
    if settings.rivals and not selects:
        # Rivals that were asked for can help even where no feature tells which algorithm to start with.
        fixed = fixed_order(runs, settings, model.typical_seconds)
        if fixed.losses.mean() < single.mean():
            plan, model = fixed, replace(model, policy=fixed.policy)
    scores = {"inner_sbs": single.mean(), "inner_selector": plan.losses.mean(), "inner_vbs": perfect.mean()}
    scores = {name: -score if runs.maximise else score for name, score in scores.items()}
    if (closed := gap_closed(single, plan.losses, perfect)) is not None:
        scores["inner_gap_closed"] = closed
    model = replace(model, scores={**model.scores, **{name: float(score) for name, score in scores.items()}})
    if not selects:
        return Trained(model)
    model = replace(model, policy=plan.policy, opening=_opening(runs, settings))
    chosen = replace(settings, learner=plan.learner)
    return _grow(model, runs, chosen, plan.groups, provided(runs, plan.groups), plan.schedules)


def _prepared(runs: Runs, settings: Settings) -> Runs:
    """With only what the model may use, and the single best algorithm first."""
    if not runs.is_timed and settings.learner not in ("auto", *FOR_ANY_LOSS):
        wanted = ", ".join(FOR_ANY_LOSS)
        raise ModelError(f"{settings.learner} learns from times; for the {runs.measure}, choose from {wanted}")
    kept = runs.complementary(settings.keep) if settings.keep else runs.algorithms
    means = dict(zip(runs.algorithms, (runs.weights[:, None] * runs.losses).mean(axis=0), strict=True))
    runs = runs.subset(algorithms=sorted(kept, key=lambda algorithm: means[algorithm]))
    runs = runs.afforded(settings.policy.network_seconds)
    if (wanted_names := settings.features) is None:
        return runs
    runs.columns(wanted_names)  # It refuses a name that the runs lack.
    steps = runs.with_required(step for step, names in runs.steps.items() if set(names) & set(wanted_names))
    return runs.with_features({step: [name for name in runs.steps[step] if name in wanted_names] for step in steps})


def _opening(runs: Runs, settings: Settings) -> Model | None:
    if not settings.opening or runs.qualities is not None:
        return None
    early, groups = for_opening(runs), runs.with_required(settings.opening)
    bare = replace(_single_best_model(early, settings), provenance={})
    return _grow(bare, early, replace(settings, learner="shares"), groups, provided(runs, groups)).model


def _single_best_model(runs: Runs, settings: Settings) -> Model:
    typical = learners.log_seconds(runs.needed, runs.cutoff).mean(axis=0)
    families = {} if runs.families is None else {"families": len(set(runs.families))}
    return Model(
        task=runs.task,
        learner="single best",
        algorithms=runs.algorithms,
        cutoff=runs.cutoff,
        typical_seconds=tuple(map(math.exp, typical)),
        provenance={
            **runs.provenance,
            "runs": runs.name,
            "measure": runs.measure,
            "seed": settings.seed,
            "scikit-learn": metadata.version("scikit-learn"),
        },
        scores={"instances": len(runs), **families},
    )


def _grow(
    model: Model,
    runs: Runs,
    settings: Settings,
    groups: tuple[str, ...],
    names: tuple[str, ...],
    schedules: Schedules | None = None,
) -> Trained:
    features, sample = runs.columns(names), Sample.of(runs, names, settings.seed, schedules=schedules)
    fitted = [learner(sample) for learner in RECIPES[settings.learner]]
    importance = np.mean([member.importance() for member in fitted], axis=0)
    model = replace(
        model,
        learner=settings.learner,
        feature_groups=tuple([group for group in groups if group != NETWORK]),
        feature_names=names,
        voters=tuple(member.export() for member in fitted),
        timer=learners.timer(sample).export().trees,
        importance={name: round(float(share), 5) for name, share in zip(names, importance, strict=True) if share > 0},
    )
    if len(model.voters[0].trees.sizes) > 1:
        choices = model.rank_many(features)[0][:, 0]
        mimic = learners.mimic(sample, choices).export()
        agreement = np.mean(mimic.losses(sample.features, len(runs.algorithms)).argmin(axis=1) == choices)
        model = replace(model, mimic=mimic.trees, scores={**model.scores, "mimic_agreement": float(agreement)})
    return Trained(model, fitted)
