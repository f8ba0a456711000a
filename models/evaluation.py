"""How well a selector does on instances that it has not seen, with feature time charged."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Flags, Floats, Indexes
from .errors import ModelError, RunsError
from .folds import family_folds
from .model import Model
from .replay import replay
from .runs import Runs, penalised
from .schedule import Policy
from .settings import Settings
from .simulation import Replay, gap_closed, gap_interval
from .training import check_learnable, fit


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """The outcome on each instance of `runs`. Times are PAR10; `as_dict` gives the summary."""

    runs: Runs
    models: tuple[Model, ...]  # one for each fold, or the one that was tested
    folds: Indexes  # per instance: a position in `models`
    selector_times: Floats
    choice_only_times: Floats  # had the first choice run alone, right after the features
    single_best_times: Floats
    feature_times: Floats  # what was paid for features
    choices: Indexes  # the first choice, as a position in the runs' algorithms

    @property
    def virtual_best_times(self) -> Floats:
        return np.asarray(self.runs.par10.min(axis=1))

    @property
    def sbs(self) -> float:
        return float(self.single_best_times.mean())

    @property
    def vbs(self) -> float:
        return float(self.virtual_best_times.mean())

    @property
    def selector(self) -> float:
        return float(self.selector_times.mean())

    @property
    def gap_closed(self) -> float | None:
        """None if the single best algorithm is already perfect."""
        return gap_closed(self.single_best_times, self.selector_times, self.virtual_best_times)

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """A 95% bootstrap interval for the gap closed, drawing whole families."""
        return gap_interval(self.single_best_times, self.selector_times, self.virtual_best_times, self.runs.units)

    @property
    def unseen_families(self) -> bool:
        """Whether cross-validation tested each family with a model that saw none of it."""
        families = self.runs.families
        if families is None or len(self.models) < 2:
            return False
        return len(set(zip(families, self.folds.tolist(), strict=True))) == len(set(families))

    def __repr__(self) -> str:
        closed = "no gap" if self.gap_closed is None else f"gap closed {self.gap_closed:.2f}"
        return f"<Evaluation: selector {self.selector:.5g}, SBS {self.sbs:.5g}, VBS {self.vbs:.5g}, {closed}>"

    def as_dict(self) -> dict[str, Any]:
        """Plain JSON data."""
        runs = self.runs
        solved, single_solved = self.selector_times <= runs.cutoff, self.single_best_times <= runs.cutoff
        solvable, risky = runs.solved.any(axis=1), runs.solved.any(axis=1) & ~runs.solved.all(axis=1)
        folds = [self._fold(position) for position in range(len(self.models))]
        return {
            "sbs": self.sbs,
            "vbs": self.vbs,
            "selector": self.selector,
            "gap_closed": self.gap_closed,
            "gap_closed_interval": self.interval and list(self.interval),
            "gap_closed_fold_mean": _mean_of_known(fold["gap_closed"] for fold in folds),
            "choice_only": {
                "selector": float(self.choice_only_times.mean()),
                "gap_closed": gap_closed(self.single_best_times, self.choice_only_times, self.virtual_best_times),
                "gap_closed_fold_mean": _mean_of_known(fold["choice_only_gap_closed"] for fold in folds),
            },
            "instances": len(runs),
            "families": None if runs.families is None else len(set(runs.families)),
            "unseen_families": self.unseen_families,
            "cutoff": runs.cutoff,
            "solved": {"sbs": int(single_solved.sum()), "selector": int(solved.sum()), "vbs": int(solvable.sum())},
            "fatal": int((solvable & ~solved).sum()),
            "saved": int((risky & solved).sum()),
            "gained_on_sbs": int((solved & ~single_solved).sum()),
            "lost_to_sbs": int((single_solved & ~solved).sum()),
            "feature_seconds": float(self.feature_times.mean()),
            "algorithms": self._algorithms(),
            "importance": self._importance(),
            "folds": folds,
        }

    def _fold(self, position: int) -> dict[str, Any]:
        model, rows = self.models[position], self.folds == position
        single, perfect = self.single_best_times[rows], self.virtual_best_times[rows]
        return {
            "instances": int(rows.sum()),
            "gap_closed": gap_closed(single, self.selector_times[rows], perfect),
            "choice_only_gap_closed": gap_closed(single, self.choice_only_times[rows], perfect),
            "single_best": model.single_best,
            "learner": model.learner,
            "algorithms": list(model.algorithms),
            "feature_groups": list(model.feature_groups),
            **model.policy.as_dict(),
        }

    def _algorithms(self) -> list[dict[str, Any]]:
        """The marginal contribution is how much a perfect choice's mean PAR10 rises without the algorithm."""
        par10, solved = self.runs.par10, self.runs.solved
        rows = [
            {
                "algorithm": algorithm,
                "par10": float(par10[:, column].mean()),
                "solved": int(solved[:, column].sum()),
                "fastest": int((solved[:, column] & (par10[:, column] == self.virtual_best_times)).sum()),
                "chosen": int((self.choices == column).sum()),
                "marginal_contribution": float(np.delete(par10, column, axis=1).min(axis=1).mean() - self.vbs),
            }
            for column, algorithm in enumerate(self.runs.algorithms)
        ]
        return [rows[column] for column in par10.mean(axis=0).argsort(kind="stable")]

    def _importance(self) -> dict[str, float]:
        total: Counter[str] = Counter()
        for model in self.models:
            total.update(model.importance)
        return {name: share / total.total() for name, share in total.most_common() if share > 0}


def _mean_of_known(values: Any) -> float | None:
    known = [value for value in values if value is not None]
    return float(np.mean(known)) if known else None


def cross_validate(
    runs: Runs, settings: Settings, folds: int | None = None, progress: Callable[[int, int], None] | None = None
) -> Evaluation:
    """Train and test once per fold. Every choice, down to the single best algorithm, is made on the training part."""
    check_learnable(runs)
    if folds is not None and folds < 2:
        raise RunsError(f"cross-validation needs at least two folds, not {folds}")
    labels = runs.folds
    if folds is not None or labels is None or len(set(labels.tolist())) < 2:
        labels = family_folds(runs.units.tolist(), folds or 10, settings.seed)
    positions = np.unique(labels, return_inverse=True)[1]
    count = int(positions.max()) + 1
    models = []
    for position in range(count):
        if progress:
            progress(position, count)
        models.append(fit(runs.subset(instances=positions != position), settings).model)
    return _replay(runs, models, positions)


def assess(model: Model, runs: Runs) -> Evaluation:
    """Test a finished model. The single best algorithm is the one that it found in training."""
    if not len(runs) or len(runs.algorithms) < 2:
        raise RunsError("testing a model needs runs of at least two algorithms on at least one instance")
    if model.task and runs.task and model.task != runs.task:
        raise ModelError(f"the model is for the task {model.task!r}, but the runs are of {runs.task!r}")
    for what, wanted, present in (
        ("algorithm", model.algorithms, runs.algorithms),
        ("feature", model.feature_names, runs.feature_names),
    ):
        if absent := [name for name in wanted if name not in present]:
            more = f" and {len(absent) - 1} more" if len(absent) > 1 else ""
            raise ModelError(f"the runs lack the model's {what} {absent[0]!r}{more}")
    return _replay(runs, [model], np.zeros(len(runs), dtype=np.intp))


def _replay(runs: Runs, models: Sequence[Model], folds: Indexes) -> Evaluation:
    selector, choice_only, single_best, paid = np.zeros((4, len(runs)))
    choices = np.zeros(len(runs), dtype=np.intp)
    for position, model in enumerate(models):
        rows: Flags = folds == position
        part = runs.subset(instances=rows, algorithms=model.algorithms)
        # By their features too, since other runs may group the same features under other names.
        wanted = set(model.feature_names)
        groups = [step for step, names in part.steps.items() if step in model.feature_groups or wanted & set(names)]
        features = part.columns(model.feature_names)
        recorded = Replay(part, groups, *model.rank_many(features), model.odds(features))
        whole = runs.subset(instances=rows)
        records = zip(model.rankings(features), recorded.records(part, model.feature_names, whole), strict=True)
        finish, measured = zip(*[replay(model.outline, *each, runs.cutoff) for each in records], strict=True)
        selector[rows] = penalised(np.array(finish), runs.cutoff)
        choice_only[rows] = recorded.par10(Policy())
        single_best[rows] = part.par10[:, 0]
        paid[rows] = np.where(measured, recorded.feature_seconds, 0)
        choices[rows] = np.array([runs.algorithms.index(name) for name in model.algorithms])[recorded.order[:, 0]]
    return Evaluation(runs, tuple(models), folds, selector, choice_only, single_best, paid, choices)
