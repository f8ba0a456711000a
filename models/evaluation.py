"""Testing models on recorded runs: a finished one, or one for each fold."""

from collections.abc import Callable, Sequence

import numpy as np

from .arrays import Indexes
from .errors import ModelError, RunsError
from .folds import family_folds
from .model import Model
from .replay import recorded_groups, replay
from .runs import Runs
from .schedule import Policy
from .scorecard import Evaluation, single_best_of
from .settings import Settings
from .simulation import Replay
from .training import check_learnable, fit

Progress = Callable[[int, int], None]


def cross_validate(
    runs: Runs, settings: Settings, folds: int | None = None, progress: Progress | None = None
) -> Evaluation:
    """Train and test once per fold. Every choice, down to the single best algorithm, is made on the training part."""
    check_learnable(runs)
    positions = fold_positions(runs, folds, settings.seed)
    count = int(positions.max()) + 1
    models = []
    for position in range(count):
        if progress:
            progress(position, count)
        models.append(fit(runs.subset(instances=positions != position), settings).model)
    return tested(runs, models, positions)


def fold_positions(runs: Runs, folds: int | None, seed: int) -> Indexes:
    """Numbered from zero. They are the runs' own, unless so many new `folds` are asked for."""
    if folds is not None and folds < 2:
        raise RunsError(f"cross-validation needs at least two folds, not {folds}")
    labels = runs.folds
    if folds is not None or labels is None or len(set(labels.tolist())) < 2:
        labels = family_folds(runs.units.tolist(), folds or 10, seed)
    return np.unique(labels, return_inverse=True)[1]


def lacking(model: Model, runs: Runs) -> str | None:
    """Why the model cannot be tested on the runs, if it cannot. Two of its algorithms are enough."""
    if model.task and runs.task and model.task != runs.task:
        return f"the model is for the task {model.task!r}, but the runs are of {runs.task!r}"
    features = (*model.feature_names, *(model.opening.feature_names if model.opening else ()))
    algorithms = () if len(set(model.algorithms) & set(runs.algorithms)) > 1 else model.algorithms
    for what, wanted, present in ("algorithm", algorithms, runs.algorithms), ("feature", features, runs.feature_names):
        if absent := [name for name in dict.fromkeys(wanted) if name not in present]:
            more = f" and {len(absent) - 1} more" if len(absent) > 1 else ""
            return f"the runs lack the model's {what} {absent[0]!r}{more}"
    return None


def assess(model: Model, runs: Runs) -> Evaluation:
    """Test a finished model. The single best algorithm is the one that it found in training."""
    if not len(runs) or len(runs.algorithms) < 2:
        raise RunsError("testing a model needs runs of at least two algorithms on at least one instance")
    if reason := lacking(model, runs):
        raise ModelError(reason)
    return tested(runs, [model], np.zeros(len(runs), dtype=np.intp))


def tested(runs: Runs, models: Sequence[Model], folds: Indexes) -> Evaluation:
    """Each instance with the model at its position in `folds`."""
    selector, choice_only, single_best, paid = np.zeros((4, len(runs)))
    choices, finished = np.zeros(len(runs), dtype=np.intp), np.zeros(len(runs), dtype=bool)
    for position, model in enumerate(models):
        rows = folds == position
        part = runs.subset(instances=rows).afforded(model.policy.network_seconds)
        ranked = model.rankings(part.columns(model.feature_names))
        firsts = [next(name for name, *_ in each if name in part.algorithms) for each in ranked]
        choices[rows] = list(map(part.algorithms.index, firsts))
        blank = np.zeros(part.runtimes.shape)
        alone = Replay(part, recorded_groups(model, part), choices[rows][:, None], blank, blank)
        choice_only[rows] = alone.losses(Policy(network_seconds=model.policy.network_seconds))
        single_best[rows] = part.losses[:, part.algorithms.index(single_best_of(model, part))]
        if part.qualities is None:
            played = replay(model, part)
            selector[rows], paid[rows] = played.losses(), played.feature_seconds
            finished[rows] = played.finish <= runs.cutoff
        else:
            selector[rows], finished[rows] = choice_only[rows], part.solved[np.arange(len(part)), choices[rows]]
    return Evaluation(runs, tuple(models), folds, selector, choice_only, single_best, paid, choices, finished)
