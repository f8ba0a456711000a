"""The table that selectors learn from: what each algorithm took on each instance, and the instances' features."""

import difflib
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Flags, Floats, Indexes
from .errors import RunsError
from .files import StrPath
from .losses import PENALTY, Curves, Steps
from .losses import penalised as penalised
from .statuses import RUN_STATUSES, STEP_STATUSES
from .timeline import EXPECTED_NETWORK, NETWORK


class Runs:
    """Runtimes of algorithms on instances, with features. Every table has a row per instance.

    `runtimes` and `status` have a column per algorithm; without `status`, a run under the cut-off is `ok`.
    `features` has a column per feature name, NaN where missing. `steps` maps each group of features that is computed
    together to its feature names, and `requires` to the steps that it needs. `costs` (seconds) and `step_status` have
    a column per step; `presolved` says that the step solved the instance. `provenance` is free, plain JSON data.

    The runtimes of the algorithms `on_network` include the step `network`, which turns pay only once. Runs of
    optimisers have `improvements`, by instance and algorithm. Runs that are judged by a `quality` other than time have
    `qualities`. Families with the same `relatives` stay in one fold. Scores count a failure as `penalty` cut-offs,
    and `by_family` gives each family the same weight in them, as it always has in training.
    """

    def __init__(
        self,
        *,
        instances: Sequence[str],
        algorithms: Sequence[str],
        runtimes: ArrayLike,
        cutoff: float,
        feature_names: Sequence[str],
        features: ArrayLike,
        status: ArrayLike | None = None,
        steps: Mapping[str, Sequence[str]] | None = None,
        requires: Mapping[str, Sequence[str]] | None = None,
        costs: ArrayLike | None = None,
        step_status: ArrayLike | None = None,
        folds: ArrayLike | None = None,
        families: Sequence[str] | None = None,
        name: str = "runs",
        task: str = "",
        provenance: Mapping[str, Any] | None = None,
        on_network: Sequence[str] = (),
        improvements: Sequence[Sequence[Steps]] | None = None,
        qualities: ArrayLike | None = None,
        quality: str = "quality",
        maximise: bool = False,
        relatives: Sequence[str] | None = None,
        penalty: float = PENALTY,
        by_family: bool = False,
    ) -> None:
        self.instances = _distinct(instances, "instance")
        self.algorithms = _distinct(algorithms, "algorithm")
        self.feature_names = _distinct(feature_names, "feature")
        self.cutoff = float(cutoff)
        if not 0 < self.cutoff < math.inf:
            raise RunsError(f"the cut-off must be a positive number of seconds, not {cutoff}")
        self.runtimes: Floats = self._table(runtimes, float, len(self.algorithms), "runtimes")
        if status is None:
            status = np.where(self.runtimes < self.cutoff, "ok", "timeout")
        self.status: NDArray[np.str_] = self._table(status, str, len(self.algorithms), "status")
        self.features: Floats = self._table(features, float, len(self.feature_names), "features")
        self.steps = {step: tuple(names) for step, names in (steps or {"all": self.feature_names}).items()}
        self.requires = {step: tuple((requires or {}).get(step, ())) for step in self.steps}
        shape = len(self), len(self.steps)
        self.costs: Floats = self._table(np.zeros(shape) if costs is None else costs, float, shape[1], "costs")
        self.step_status: NDArray[np.str_] = self._table(
            np.full(shape, "ok") if step_status is None else step_status, str, shape[1], "step_status"
        )
        self.folds: Indexes | None = None if folds is None else np.array(folds, dtype=np.intp)
        self.families = None if families is None else tuple(map(str, families))
        self.name = name
        self.task = task
        self.provenance = dict(provenance or {})
        self.on_network = tuple([name for name in on_network if name in self.algorithms and NETWORK in self.steps])
        self.improvements = None if improvements is None else [list(row) for row in improvements]
        self.qualities: Floats | None = (
            None if qualities is None else self._table(qualities, float, len(self.algorithms), "qualities")
        )
        self.quality, self.maximise = quality, maximise
        self.relatives = None if relatives is None else tuple(map(str, relatives))
        self.penalty, self.by_family = float(penalty), by_family
        self._check()

    def _table(self, cells: ArrayLike, kind: type, columns: int, what: str) -> NDArray[Any]:
        try:
            table: NDArray[Any] = np.array(cells, dtype=kind)
        except (TypeError, ValueError) as error:
            raise RunsError(f"{what}: {error}") from None
        if table.shape != (len(self), columns) and (table.size or len(self) * columns):
            raise RunsError(f"{what} must have {len(self)} rows and {columns} columns, but has shape {table.shape}")
        return table.reshape(len(self), columns)

    def _check(self) -> None:
        for statuses, allowed in (self.status, RUN_STATUSES), (self.step_status, STEP_STATUSES):
            _positions(np.unique(statuses).tolist(), allowed, "status")
        for step, names in self.steps.items():
            _positions(names, self.feature_names, "feature")
            _positions(self.requires[step], tuple(self.steps), "feature step")
        if not 1 <= self.penalty < math.inf:
            raise RunsError(f"the penalty must be at least one cut-off, not {self.penalty:g}")
        if self.improvements is not None and [*map(len, self.improvements)] != [len(self.algorithms)] * len(self):
            raise RunsError("improvements must have a list for each instance and algorithm")
        for row, column in np.argwhere((self.status == "ok") & ~(self.runtimes >= 0)):
            raise RunsError(
                f"{self.algorithms[column]} solved {self.instances[row]}, "
                f"but its runtime is {self.runtimes[row, column]}"
            )
        for row, _ in np.argwhere((self.costs < 0) | np.isinf(self.costs)):
            raise RunsError(f"a feature cost of {self.instances[row]} is negative or infinite")
        for what, labels in ("folds", self.folds), ("families", self.families), ("relatives", self.relatives):
            if labels is not None and np.shape(labels) != (len(self),):
                raise RunsError(f"{what} must have one entry for each of the {len(self)} instances")

    def __len__(self) -> int:
        return len(self.instances)

    def __repr__(self) -> str:
        return (
            f"<Runs {self.name}: {len(self)} instances, {len(self.algorithms)} algorithms, "
            f"{len(self.feature_names)} features, cut-off {self.cutoff:g} s>"
        )

    @staticmethod
    def load(folder: StrPath) -> "Runs":
        """Read an ASlib scenario."""
        return read_scenario(Path(folder))

    @staticmethod
    def shipped(name: str) -> "Runs":
        """Those that a model of the package has learnt from."""
        from .packed_runs import read_packed

        return Runs(**read_packed(name))

    @staticmethod
    def from_csv(features: StrPath, runtimes: StrPath, cutoff: float) -> "Runs":
        """Read two sheets that have a row per instance, named in the first column."""
        return read_sheets(Path(features), Path(runtimes), cutoff)

    def save(self, folder: StrPath) -> None:
        """Write an ASlib scenario, all or nothing. Other files in the folder stay."""
        write_scenario(self, Path(folder))

    @property
    def solved(self) -> Flags:
        return np.asarray((self.status == "ok") & (self.runtimes <= self.cutoff))

    @property
    def needed(self) -> Floats:
        """The seconds that each algorithm needs on each instance: infinite where it failed."""
        return np.where(self.solved, self.runtimes, np.inf)

    @property
    def par10(self) -> Floats:
        return penalised(self.needed, self.cutoff)

    @property
    def is_timed(self) -> bool:
        """Whether a run is judged by its time alone."""
        return self.improvements is None and self.qualities is None

    @property
    def measure(self) -> str:
        """What `losses` are."""
        if self.qualities is not None:
            return self.quality
        return f"PAR{self.penalty:g}" if self.is_timed else "primal integral"

    def curves(self) -> Curves | None:
        return None if self.improvements is None else Curves.of(self.improvements, self.needed, self.cutoff)

    @property
    def losses(self) -> Floats:
        """What each run costs, lowest best. One without a quality has the worst of its instance."""
        if self.qualities is not None:
            losses = -self.qualities if self.maximise else self.qualities
            worst = np.where(np.isfinite(losses), losses, -np.inf).max(axis=1, keepdims=True, initial=-np.inf)
            return np.where(np.isfinite(losses), losses, np.where(np.isfinite(worst), worst, 0))
        if (curves := self.curves()) is not None:
            return curves.integrals(self.cutoff)
        return penalised(self.needed, self.cutoff, self.penalty)

    @property
    def weights(self) -> Floats:
        """Per instance, with a mean of 1, so that each family weighs the same."""
        if not self.families:
            return np.ones(len(self))
        _, families, sizes = np.unique(self.families, return_inverse=True, return_counts=True)
        return np.asarray(len(self) / len(sizes) / sizes[families])

    @property
    def score_weights(self) -> Floats:
        return self.weights if self.by_family else np.ones(len(self))

    @property
    def single_best(self) -> str:
        return self.algorithms[int((self.score_weights @ self.losses).argmin())]

    @property
    def units(self) -> Indexes:
        """A number per instance, shared by those that are not independent of each other: its family's, or its own."""
        for labels in self.relatives, self.families:
            if labels is not None and len(set(labels)) > 1:
                return np.unique(labels, return_inverse=True)[1]
        return np.arange(len(self))

    def with_required(self, steps: Iterable[str]) -> tuple[str, ...]:
        """The given steps and all that they need, each after those that it needs."""
        ordered: list[str] = []
        seen: set[str] = set()

        def visit(step: str) -> None:
            if step not in seen:
                seen.add(step)
                for needed in self.requires[step]:
                    visit(needed)
                ordered.append(step)

        names = tuple(self.steps)
        for position in sorted(_positions(steps, names, "feature step")):
            visit(names[position])
        return tuple(ordered)

    def columns(self, feature_names: Iterable[str]) -> Floats:
        """The values of the named features."""
        return self.features[:, _positions(feature_names, self.feature_names, "feature")]

    def subset(self, *, instances: ArrayLike | None = None, algorithms: Iterable[str] | None = None) -> "Runs":
        """The runs of the named algorithms on some instances, given as names, row numbers or a mask."""
        chosen = np.asarray(range(len(self)) if instances is None else instances)
        if chosen.dtype.kind in "UO" or not chosen.size:
            rows = _positions(chosen.tolist(), self.instances, "instance")
        else:
            rows = np.arange(len(self))[chosen].tolist()
        columns = _positions(self.algorithms if algorithms is None else algorithms, self.algorithms, "algorithm")
        return self.replace(
            instances=[self.instances[row] for row in rows],
            algorithms=[self.algorithms[column] for column in columns],
            runtimes=self.runtimes[rows][:, columns],
            status=self.status[rows][:, columns],
            features=self.features[rows],
            costs=self.costs[rows],
            step_status=self.step_status[rows],
            folds=None if self.folds is None else self.folds[rows],
            families=None if self.families is None else [self.families[row] for row in rows],
            relatives=None if self.relatives is None else [self.relatives[row] for row in rows],
            qualities=None if self.qualities is None else self.qualities[rows][:, columns],
            improvements=self.improvements and [[self.improvements[row][each] for each in columns] for row in rows],
        )

    def with_features(self, steps: Mapping[str, Sequence[str]]) -> "Runs":
        """With only these steps, and these of their features."""
        columns = _positions(steps, tuple(self.steps), "feature step")
        names = list(dict.fromkeys(name for each in steps.values() for name in each))
        return self.replace(
            steps=steps,
            requires={step: [each for each in self.requires[step] if each in steps] for step in steps},
            feature_names=names,
            features=self.columns(names),
            costs=self.costs[:, columns],
            step_status=self.step_status[:, columns],
        )

    def needs_network(self, step: str) -> bool:
        return NETWORK in self.with_required([step])

    def affordable(self, seconds: float) -> Flags:
        """Where the network is expected to take at most so long. With 0, everywhere."""
        if not seconds or EXPECTED_NETWORK not in self.feature_names:
            return np.ones(len(self), dtype=bool)
        return np.asarray(~(self.columns([EXPECTED_NETWORK])[:, 0] > math.log2(seconds)))

    def afforded(self, seconds: float) -> "Runs":
        """Without the features that need the network, where that is not affordable."""
        names = [name for step, each in self.steps.items() if self.needs_network(step) for name in each]
        lost = np.outer(~self.affordable(seconds), np.isin(self.feature_names, names))
        return self.replace(features=np.where(lost, np.nan, self.features))

    def replace(self, **changes: Any) -> "Runs":
        """A copy with some of the constructor's arguments changed."""
        return Runs(**{**vars(self), **changes})

    def complementary(self, count: int) -> tuple[str, ...]:
        """Up to `count` algorithms: the single best, then each time the one that lowers a perfect choice's loss most.

        It stops early when no algorithm adds anything.
        """
        if count < 1:
            raise RunsError(f"at least one algorithm must be kept, not {count}")
        losses = self.losses * self.weights[:, None]
        best = np.full(len(self), np.inf)
        kept: list[str] = []
        while len(kept) < count:
            column = int(np.minimum(losses, best[:, None]).sum(axis=0).argmin())
            if not (losses[:, column] < best).any():
                break
            best = np.minimum(best, losses[:, column])
            kept.append(self.algorithms[column])
        return tuple(kept)


def read_scenario(folder: Path) -> Runs:
    from .scenario import read_fields

    fields = read_fields(folder)
    try:
        return Runs(**fields)
    except RunsError as error:
        raise RunsError(f"{folder}: {error}") from None


def scenario_fields(runs: Runs) -> dict[str, Any]:
    from .folds import family_folds

    folds = family_folds(runs.units.tolist()) if runs.folds is None else runs.folds
    return {**vars(runs), "folds": folds, "integrals": runs.losses}


def write_scenario(runs: Runs, folder: Path) -> None:
    from .scenario_writer import write_fields

    write_fields(scenario_fields(runs), folder)


def read_sheets(features_path: Path, runtimes_path: Path, cutoff: float) -> Runs:
    from .run_sheets import read_fields

    return Runs(**read_fields(features_path, runtimes_path, cutoff))


def _distinct(names: Iterable[str], what: str) -> tuple[str, ...]:
    texts = tuple(map(str, names))
    for name, count in Counter(texts).items():
        if count > 1:
            raise RunsError(f"{what} {name!r} occurs {count} times")
    return texts


def _positions(names: Iterable[str], known: Sequence[str], what: str) -> list[int]:
    position = {name: index for index, name in enumerate(known)}
    try:
        return [position[name] for name in names]
    except KeyError as error:
        nearest = difflib.get_close_matches(str(error.args[0]), known, n=1)
        hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
        raise RunsError(f"the runs have no {what} {error.args[0]!r}{hint}") from None
