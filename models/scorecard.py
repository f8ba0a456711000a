"""How well a selector does on instances that it has not seen, with feature time charged."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Flags, Floats, Indexes
from .fixed_schedule import FixedSchedule, best_fixed_schedule
from .model import Model
from .runs import Runs
from .simulation import gap_closed, gap_interval


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """The outcome on each instance of `runs`. Times are their `losses`, such as PAR10; `as_dict` gives the summary."""

    runs: Runs
    models: tuple[Model, ...]  # one for each fold, or the one that was tested
    folds: Indexes  # per instance: a position in `models`
    selector_times: Floats
    choice_only_times: Floats  # had the first choice run alone, right after the features
    single_best_times: Floats
    feature_times: Floats  # what was paid for features
    choices: Indexes  # the first choice, as a position in the runs' algorithms
    finished: Flags | None = None  # by the selector, where its times do not tell

    @cached_property
    def _losses(self) -> Floats:
        return self.runs.losses

    @property
    def virtual_best_times(self) -> Floats:
        return np.asarray(self._losses.min(axis=1))

    @property
    def hindsight_times(self) -> Floats:
        """Of the algorithm that is best on these very runs."""
        return self._losses[:, self.runs.algorithms.index(self.runs.single_best)]

    @cached_property
    def fixed_schedule(self) -> FixedSchedule | None:
        """None for qualities, which say nothing of turns."""
        return None if self.runs.qualities is not None else best_fixed_schedule(self.runs, self.runs.score_weights)

    def mean(self, times: Floats) -> float:
        """In the runs' own measure."""
        return float((self.runs.score_weights * times).mean()) * (-1 if self.runs.maximise else 1)

    def closed(self, baseline: Floats, times: Floats, rows: Flags | slice = slice(None)) -> float | None:
        """The share of the gap between the baseline and a perfect choice that these times close."""
        weights = self.runs.score_weights
        return gap_closed(*((weights * each)[rows] for each in (baseline, times, self.virtual_best_times)))

    def interval_against(self, baseline: Floats) -> tuple[float, float] | None:
        """A 95% bootstrap interval for the gap closed, drawing whole families."""
        weights = self.runs.score_weights
        tables = weights * baseline, weights * self.selector_times, weights * self.virtual_best_times
        return gap_interval(*tables, self.runs.units)

    @property
    def sbs(self) -> float:
        return self.mean(self.single_best_times)

    @property
    def vbs(self) -> float:
        return self.mean(self.virtual_best_times)

    @property
    def selector(self) -> float:
        return self.mean(self.selector_times)

    @property
    def gap_closed(self) -> float | None:
        """Against the single best algorithm of training. None if that is already perfect."""
        return self.closed(self.single_best_times, self.selector_times)

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        return self.interval_against(self.single_best_times)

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
        runs, bests = self.runs, [single_best_of(model, self.runs) for model in self.models]
        solved = self.selector_times <= runs.cutoff if self.finished is None else self.finished
        single_solved = runs.solved[np.arange(len(runs)), np.array(list(map(runs.algorithms.index, bests)))[self.folds]]
        solvable, risky = runs.solved.any(axis=1), runs.solved.any(axis=1) & ~runs.solved.all(axis=1)
        folds = [self._fold(position) for position in range(len(self.models))]
        return {
            "measure": runs.measure,
            "maximise": runs.maximise,
            "by_family": runs.by_family,
            "single_best": Counter(bests).most_common(1)[0][0],
            "sbs": self.sbs,
            "vbs": self.vbs,
            "selector": self.selector,
            "gap_closed": self.gap_closed,
            "gap_closed_interval": self.interval and list(self.interval),
            "gap_closed_fold_mean": _mean_of_known(fold["gap_closed"] for fold in folds),
            "hindsight": self._hindsight(),
            "fixed_schedule": self._fixed(),
            "choice_only": {
                "selector": self.mean(self.choice_only_times),
                "gap_closed": self.closed(self.single_best_times, self.choice_only_times),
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
            "without_runs": [name for name in self.models[0].algorithms if name not in runs.algorithms],
            "algorithms": self._algorithms(),
            "importance": self._importance(),
            "folds": folds,
        }

    def _hindsight(self) -> dict[str, Any]:
        best, interval = self.runs.single_best, self.interval_against(self.hindsight_times)
        return {
            "single_best": best,
            "sbs": self.mean(self.hindsight_times),
            "solved": int(self.runs.solved[:, self.runs.algorithms.index(best)].sum()),
            "gap_closed": self.closed(self.hindsight_times, self.selector_times),
            "gap_closed_interval": interval and list(interval),
        }

    def _fixed(self) -> dict[str, Any] | None:
        if (fixed := self.fixed_schedule) is None:
            return None
        facts = {name: value for name, value in fixed._asdict().items() if name != "losses"}
        return {
            **facts,
            "score": self.mean(fixed.losses),
            "gap_closed": self.closed(self.hindsight_times, fixed.losses),
        }

    def _fold(self, position: int) -> dict[str, Any]:
        model, rows = self.models[position], self.folds == position
        return {
            "instances": int(rows.sum()),
            "gap_closed": self.closed(self.single_best_times, self.selector_times, rows),
            "choice_only_gap_closed": self.closed(self.single_best_times, self.choice_only_times, rows),
            "single_best": single_best_of(model, self.runs),
            "learner": model.learner,
            "algorithms": list(model.algorithms),
            "feature_groups": list(model.feature_groups),
            **model.policy.as_dict(),
        }

    def _algorithms(self) -> list[dict[str, Any]]:
        """The marginal contribution is how much worse a perfect choice is without the algorithm."""
        losses, solved, par10 = self._losses, self.runs.solved, self.runs.par10
        best = (losses == self.virtual_best_times[:, None]) & (solved | (not self.runs.is_timed))
        rows = [
            {
                "algorithm": algorithm,
                "score": self.mean(losses[:, column]),
                "par10": float(par10[:, column].mean()),
                "solved": int(solved[:, column].sum()),
                "fastest": int(best[:, column].sum()),
                "chosen": int((self.choices == column).sum()),
                "marginal_contribution": abs(self.mean(np.delete(losses, column, axis=1).min(axis=1)) - self.vbs),
            }
            for column, algorithm in enumerate(self.runs.algorithms)
        ]
        return [rows[column] for column in (self.runs.score_weights @ losses).argsort(kind="stable")]

    def _importance(self) -> dict[str, float]:
        total: Counter[str] = Counter()
        for model in self.models:
            total.update(model.importance)
        return {name: share / total.total() for name, share in total.most_common() if share > 0}


def single_best_of(model: Model, runs: Runs) -> str:
    """The best of its training, among those that have runs here."""
    return next(name for name in model.algorithms if name in runs.algorithms)


def _mean_of_known(values: Any) -> float | None:
    known = [value for value in values if value is not None]
    return float(np.mean(known)) if known else None
