"""Algorithm selection as a scikit-learn estimator."""

from numbers import Integral
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from .arrays import Floats, Indexes, as_singles
from .errors import RunsError
from .runs import Runs, penalised
from .settings import Settings
from .training import FEWEST_INSTANCES, check_learnable, fit
from .voters import best_first


def _with_nan(table: Any) -> Any:
    """NaN in place of `pd.NA`, which NumPy cannot convert."""
    if isinstance(table, pd.DataFrame):
        return pd.DataFrame(_with_nan(table.to_numpy()), columns=table.columns)
    if isinstance(table, list | tuple) or (isinstance(table, np.ndarray) and table.dtype == object):
        cells = np.array(table, dtype=object)
        cells[pd.isna(cells)] = np.nan
        return cells
    return table


class Selector(BaseEstimator):  # type: ignore[misc]
    """Learns from a table of runtimes, a column per algorithm, which algorithm to run.

    A runtime that is NaN, infinite, or at least `cutoff` is a time-out. Without a cut-off, every finite runtime is a
    success. After `fit`, `algorithms_` holds the labels that `predict` returns (a DataFrame's column names, or else
    column numbers), and `model_` the exported `Model`, which makes the same choices without scikit-learn.
    """

    def __init__(
        self,
        learner: str = "auto",
        *,
        cutoff: float | None = None,
        keep: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.learner = learner
        self.cutoff = cutoff
        self.keep = keep
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.target_tags.required = True
        tags.target_tags.multi_output = True
        tags.target_tags.single_output = False
        tags.target_tags.positive_only = True
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Fit to features `X` and runtimes `y`. `groups` names each instance's family."""
        settings = Settings(learner=self.learner, keep=self.keep, first_seconds=0, rivals=0, seed=self._seed())
        if y is None:
            raise RunsError("Selector requires y to be passed, but the target y is None")
        features = self._features(X, reset=True)
        runtimes = np.asarray(_with_nan(y), dtype=np.float64)
        if runtimes.ndim != 2:
            raise RunsError("the runtimes must be a table with a column for each algorithm")
        self._named = hasattr(y, "columns")
        self.algorithms_ = np.asarray(getattr(y, "columns", range(runtimes.shape[1])))
        longest = runtimes[np.isfinite(runtimes)].max(initial=1e-6)
        runs = Runs(
            instances=[str(row) for row in range(len(features))],
            algorithms=list(map(str, self.algorithms_)),
            runtimes=runtimes,
            cutoff=np.nextafter(longest, np.inf) if self.cutoff is None else self.cutoff,
            feature_names=list(getattr(self, "feature_names_in_", (f"x{n}" for n in range(features.shape[1])))),
            features=features,
            families=None if groups is None else np.asarray(groups).tolist(),
        )
        if len(runs) < FEWEST_INSTANCES:
            raise RunsError(f"n_samples={len(runs)} is too few to learn from; at least {FEWEST_INSTANCES} are needed")
        # With one algorithm there is nothing to learn, and it is always the choice.
        if len(runs.algorithms) != 1:
            check_learnable(runs)
        trained = fit(runs, settings, validate=self.learner == "auto")
        self.model_, self._fitted = trained.model, trained.fitted
        self._columns = np.array([runs.algorithms.index(name) for name in self.model_.algorithms])
        return self

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The algorithm to run on each row."""
        columns = self._choose(X)
        return self.algorithms_[columns]

    def score(self, X: ArrayLike, y: ArrayLike) -> float:
        """Minus the mean PAR10 of the choices, so that more is better."""
        columns = self._choose(X)
        table: Any = y
        if self._named and hasattr(table, "columns"):
            if missing := [name for name in self.algorithms_.tolist() if name not in table.columns]:
                raise RunsError(f"the runtimes have no column {missing[0]!r}")
            table = table[self.algorithms_]
        runtimes: Floats = np.asarray(_with_nan(table), dtype=np.float64)
        if runtimes.shape != (len(columns), len(self.algorithms_)):
            raise RunsError(f"expected runtimes of shape {len(columns), len(self.algorithms_)}, not {runtimes.shape}")
        chosen = runtimes[np.arange(len(columns)), columns]
        if self.cutoff is None:
            return -float(np.where(np.isfinite(chosen), chosen, penalised(chosen, self.model_.cutoff)).mean())
        return -float(penalised(np.where(chosen < self.cutoff, chosen, np.inf), self.cutoff).mean())

    def _seed(self) -> int:
        if isinstance(self.random_state, Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31 - 1))

    def _features(self, X: ArrayLike, reset: bool) -> Floats:
        features: Floats = validate_data(self, _with_nan(X), reset=reset, ensure_all_finite=False, dtype=np.float64)
        return features

    def _choose(self, X: ArrayLike) -> Indexes:
        check_is_fitted(self, "model_")
        features = as_singles(self._features(X, reset=False))
        if not self._fitted:
            return np.full(len(features), self._columns[0])
        order = best_first([member.losses(features, len(self._columns)) for member in self._fitted])
        return self._columns[order[:, 0]]
