"""Train a model on runs, and find out how good it is."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from portfolio import models
from portfolio.models import Evaluation, Model, ModelError, Runs, RunsError, Settings

StrPath = str | os.PathLike[str]
RunsSource = Runs | StrPath | Sequence[StrPath]


def read_runs(runs: RunsSource, cutoff: float | None = None, algorithms: Sequence[str] | None = None) -> Runs:
    """Runs from a folder or a pair of CSV files. For runs that have a cut-off, `cutoff` can only lower it."""
    if not isinstance(runs, Runs):
        paths = [runs] if isinstance(runs, str | os.PathLike) else list(runs)
        if len(paths) == 2:
            if cutoff is None:
                raise RunsError("CSV files do not say what the time limit was; give it as the cutoff, in seconds")
            runs = Runs.from_csv(paths[0], paths[1], cutoff)
        elif len(paths) == 1 and not os.path.isfile(paths[0]):
            runs = Runs.load(paths[0])
        else:
            raise RunsError("give the runs as one folder, or as two CSV files: the features, then the runtimes")
    if cutoff is not None and cutoff != runs.cutoff:
        if cutoff > runs.cutoff:
            raise RunsError(f"the runs were stopped at {runs.cutoff:g} s, so the cut-off cannot be {cutoff:g} s")
        runs = runs.replace(cutoff=cutoff)
    return runs if algorithms is None else runs.subset(algorithms=algorithms)


def train(
    runs: RunsSource,
    *,
    cutoff: float | None = None,
    algorithms: Sequence[str] | None = None,
    scored: bool = False,
    **settings: Any,
) -> Model:
    """Learn a model from a `Runs`, an ASlib folder, or a pair of CSV files (features, runtimes) and their `cutoff`.

    `algorithms` names the candidates. `settings` are `learner`, `keep`, `groups`, `first_seconds`, `rivals`,
    `margin` and `seed`, as in `portfolio.models.Settings`. With `scored`, the training is also cross-validated, which
    takes ten times as long, and the result goes into the model's `scores` and card.
    """
    chosen, table = Settings(**settings), read_runs(runs, cutoff, algorithms)
    model = models.train(table, chosen)
    if not scored:
        return model
    summary = models.cross_validate(table, chosen).as_dict()
    scores = {key: summary[key] for key in ("sbs", "vbs", "selector", "gap_closed") if summary[key] is not None}
    scores.update(zip(("gap_closed_low", "gap_closed_high"), summary["gap_closed_interval"] or (), strict=False))
    return replace(model, scores={**model.scores, **scores, "unseen_families": float(summary["unseen_families"])})


def evaluate(
    runs: RunsSource,
    *,
    model: Model | StrPath | None = None,
    cutoff: float | None = None,
    algorithms: Sequence[str] | None = None,
    folds: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **settings: Any,
) -> Evaluation:
    """Cross-validate what `train` does with the same arguments; or test a finished `model`.

    The runs' own folds are used unless `folds` asks for so many new ones. `progress` is told the folds done and in all.
    """
    chosen = Settings(**settings)
    if model is None:
        return models.cross_validate(read_runs(runs, cutoff, algorithms), chosen, folds, progress)
    if folds is not None or chosen != Settings():
        raise ModelError("a finished model is tested as it is, so folds and training options do not apply")
    return models.assess(model if isinstance(model, Model) else Model.load(model), read_runs(runs, cutoff, algorithms))
