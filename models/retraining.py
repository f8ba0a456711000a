"""Training that keeps an existing model unless new runs show, on families held out, that they give a better one."""

from dataclasses import replace

import numpy as np

from .evaluation import assess, fold_positions, tested
from .merging import merge
from .model import Model
from .runs import Runs
from .scorecard import Evaluation
from .settings import Settings
from .training import fit, train
from .tuning import clearly_better

FEWEST_FAMILIES = 5
FOLDS = 5


def family_count(runs: Runs) -> int:
    return len(set(runs.relatives or runs.families or [""]))


def held_out(runs: Runs, settings: Settings, background: Runs | None, folds: int | None) -> Evaluation:
    """Cross-validation on `runs` alone. The `background` helps each fold's model, but for the fold's own families."""
    positions = fold_positions(runs, folds, settings.seed)
    models = []
    for position in range(int(positions.max()) + 1):
        seen, unseen = (runs.subset(instances=rows) for rows in (positions != position, positions == position))
        if background is not None:
            related = np.isin(background.families or (), unseen.families or ())
            seen = merge([background.subset(instances=~np.isin(background.units, background.units[related])), seen])
        models.append(fit(seen, settings).model)
    return tested(runs, models, positions)


def retrain(runs: Runs, settings: Settings, incumbent: Model, background: Runs | None = None) -> Model:
    """A model of `runs` and the `background`, or else the incumbent. Either way, its scores tell of the contest."""
    runs = runs.replace(by_family=True)
    old = assess(incumbent, runs)
    scores = {"new_instances": len(runs), "new_families": family_count(runs), "incumbent": old.selector}
    wins = False
    if family_count(runs) >= FEWEST_FAMILIES:
        new = held_out(runs, settings, background, FOLDS)
        scores["challenger"] = new.selector
        losses = runs.weights * new.selector_times, runs.weights * old.selector_times
        wins = clearly_better(*losses, runs.units, max(1, settings.margin))
    model = train(runs if background is None else merge([background, runs]), settings) if wins else incumbent
    scores["kept_incumbent"] = not wins
    return replace(
        model,
        policy=replace(model.policy, guests=incumbent.policy.guests),
        scores={**model.scores, **{name: float(score) for name, score in scores.items()}},
        provenance={**model.provenance, "contest": runs.measure},
    )
