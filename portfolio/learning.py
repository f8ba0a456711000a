"""Train a model on runs, and find out how good it is."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from portfolio import models
from portfolio.models import Evaluation, Model, ModelError, Runs, RunsError, Settings, lacking, shipped_names

from .auto.selection import load_model
from .recipes import DEFAULTS, RECIPES, shipped_runs

StrPath = str | os.PathLike[str]
RunsSource = Runs | StrPath | Sequence[Runs | StrPath]


def _is_sheet(source: Runs | StrPath) -> bool:
    return not isinstance(source, Runs) and (os.path.isfile(source) or os.fspath(source).lower().endswith(".csv"))


def _folder(source: Runs | StrPath) -> Runs:
    if isinstance(source, Runs):
        return source
    name = os.fspath(source)
    return shipped_runs(name) if name in shipped_names() and not os.path.exists(name) else Runs.load(name)


def read_runs(runs: RunsSource, cutoff: float | None = None, algorithms: Sequence[str] | None = None) -> Runs:
    """Runs from folders, names of shipped models, or a pair of CSV files. `cutoff` can only lower a recorded one."""
    sources = [runs] if isinstance(runs, Runs | str | os.PathLike) else list(runs)
    sheets = [each for each in sources if not isinstance(each, Runs) and _is_sheet(each)]
    if len(sheets) == len(sources) == 2:
        if cutoff is None:
            raise RunsError("CSV files do not say what the time limit was; give it as the cutoff, in seconds")
        table = Runs.from_csv(sheets[0], sheets[1], cutoff)
    elif sources and not sheets:
        table = models.merge(list(map(_folder, sources)))
    else:
        raise RunsError("give the runs as folders, or as two CSV files: the features, then the runtimes")
    if cutoff is not None and cutoff != table.cutoff:
        if cutoff > table.cutoff:
            raise RunsError(f"the runs were stopped at {table.cutoff:g} s, so the cut-off cannot be {cutoff:g} s")
        table = table.replace(cutoff=cutoff)
    return table if algorithms is None else table.subset(algorithms=algorithms)


def _rival(runs: Runs) -> str | None:
    """The shipped model whose every turn can be replayed on the runs, if there is one."""
    for name in DEFAULTS:
        model = load_model(name)
        if model.task == runs.task and set(model.algorithms) <= set(runs.algorithms) and not lacking(model, runs):
            return name
    return None


def _plan(runs: Runs, given: dict[str, Any], with_shipped: bool) -> tuple[Settings, str | None, Runs | None]:
    """The settings, the shipped model to beat, and the runs to learn from besides."""
    chosen, plain = Settings(**given), Settings()
    changes = {name: value for name, value in vars(chosen).items() if value != getattr(plain, name)}
    name = _rival(runs) if with_shipped or changes.keys() <= {"seed"} else None
    if name is None and with_shipped:
        raise RunsError(
            "these runs cannot join the shipped ones, since they lack some of a shipped model's algorithms or features;"
            " collect them with the default algorithms"
        )
    if name is None:
        return chosen, None, None
    return replace(RECIPES[name], **changes), name, shipped_runs(name) if with_shipped else None


def train(
    runs: RunsSource,
    *,
    cutoff: float | None = None,
    algorithms: Sequence[str] | None = None,
    scored: bool = False,
    with_shipped: bool = False,
    force: bool = False,
    **settings: Any,
) -> Model:
    """Learn a model from a `Runs`, ASlib folders, or a pair of CSV files (features, runtimes) and their `cutoff`.

    `algorithms` names the candidates, and `settings` are those of `portfolio.models.Settings`. Without any, runs that
    a shipped model can be tested on are trained as it was, and it is kept unless cross-validation by family shows a
    gain, or `force` is given. `with_shipped` adds that model's own runs. With `scored`, the training is also
    cross-validated, which takes ten times as long, and the result goes into the model's `scores` and card.
    """
    table = read_runs(runs, cutoff, algorithms)
    chosen, rival, background = _plan(table, settings, with_shipped)
    if rival is not None and not force:
        model = models.retrain(table, chosen, load_model(rival), background)
    else:
        model = models.train(table if background is None else models.merge([background, table]), chosen)
    if not scored or model.scores.get("kept_incumbent"):
        return model
    return with_scores(model, _cross_validated(table, chosen, background, None, None))


def with_scores(model: Model, evaluation: Evaluation) -> Model:
    summary = evaluation.as_dict()
    hindsight, fixed = summary["hindsight"], summary["fixed_schedule"] or {}
    scores = {key: summary[key] for key in ("sbs", "vbs", "selector", "gap_closed", "unseen_families")}
    scores |= {"hindsight_gap_closed": hindsight["gap_closed"], "fixed_gap_closed": fixed.get("gap_closed")}
    for prefix, part in ("", summary), ("hindsight_", hindsight):
        ends = f"{prefix}gap_closed_low", f"{prefix}gap_closed_high"
        scores.update(zip(ends, part["gap_closed_interval"] or (), strict=False))
    known = {name: float(score) for name, score in scores.items() if score is not None}
    return replace(model, scores={**model.scores, **known})


def _cross_validated(
    runs: Runs,
    settings: Settings,
    background: Runs | None,
    folds: int | None,
    progress: Callable[[int, int], None] | None,
) -> Evaluation:
    if background is None:
        return models.cross_validate(runs, settings, folds, progress)
    return models.held_out(runs, settings, background, folds)


def evaluate(
    runs: RunsSource,
    *,
    model: Model | StrPath | None = None,
    cutoff: float | None = None,
    algorithms: Sequence[str] | None = None,
    folds: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    with_shipped: bool = False,
    penalty: float | None = None,
    by_family: bool | None = None,
    **settings: Any,
) -> Evaluation:
    """Cross-validate what `train` does with the same arguments and `force`; or test a finished or shipped `model`.

    The runs' own folds are used unless `folds` asks for so many new ones. `progress` is told the folds done and in all.
    `penalty` and `by_family` replace those of the runs.
    """
    table, scoring = read_runs(runs, cutoff, algorithms), {"penalty": penalty, "by_family": by_family}
    table = table.replace(**{name: value for name, value in scoring.items() if value is not None})
    if model is None:
        chosen, _, background = _plan(table, settings, with_shipped)
        return _cross_validated(table, chosen, background, folds, progress)
    if folds is not None or with_shipped or Settings(**settings) != Settings():
        raise ModelError("a finished model is tested as it is, so folds and training options do not apply")
    return models.assess(load_model(model), table)
