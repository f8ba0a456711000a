"""A trained selector. Loading one and asking it needs only NumPy."""

import itertools
import math
import os
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats, Indexes, Singles, as_singles
from .errors import ModelError
from .explanation import Explanation, Leaf, Split, follow, readable
from .reasons import reasons
from .schedule import Outline, Policy, Rank, rounds
from .schedule import without as leaving_out
from .shipped_files import shipped_path
from .trees import Trees
from .voters import Voter, best_first, odds

Features = Mapping[str, float]


class Choice(NamedTuple):
    algorithm: str
    predicted_seconds: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model:
    """Ranks algorithms from an instance's features. A feature that is absent or NaN counts as missing."""

    task: str
    learner: str
    algorithms: tuple[str, ...]  # best on average first
    cutoff: float
    typical_seconds: tuple[float, ...]  # per algorithm: the prediction when there is no timer
    feature_groups: tuple[str, ...] = ()
    feature_names: tuple[str, ...] = ()
    policy: Policy = field(default_factory=Policy)
    voters: tuple[Voter, ...] = ()  # none if the data showed no gain
    timer: Trees | None = None  # predicts each algorithm's log seconds
    mimic: Trees | None = None  # a small tree that imitates the voters, if they are not one tree themselves
    provenance: Mapping[str, Any] = field(default_factory=dict)
    scores: Mapping[str, float] = field(default_factory=dict)
    importance: Mapping[str, float] = field(default_factory=dict)
    opening: "Model | None" = None  # of the same algorithms: it is asked before any turn, and says who starts

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "Model":
        from .model_file import read_model

        return read_model(os.fspath(path))

    @staticmethod
    def shipped(name: str) -> "Model":
        """One of the models that come with the package."""
        return Model.load(shipped_path(name))

    def save(self, path: str | os.PathLike[str]) -> None:
        from pathlib import Path

        from .model_file import write_model

        write_model(self, Path(path))

    def card(self) -> str:
        """What the model is, what it learnt from and how well it did, as short Markdown."""
        from .card import card

        return card(self)

    def __repr__(self) -> str:
        return f"<Model {self.learner}: {' | '.join(self.algorithms)}>"

    @property
    def single_best(self) -> str:
        return self.algorithms[0]

    @property
    def first_seconds(self) -> float:
        return self.policy.first_seconds

    @property
    def selects(self) -> bool:
        """False if training showed no gain, so that the first choice is always the single best algorithm."""
        return bool(self.voters)

    @property
    def outline(self) -> Outline:
        features = self.feature_names if self.selects else ()
        opening_groups = self.opening.feature_groups if self.opening else ()
        return Outline.of(self.algorithms, self.policy, self.cutoff, self.feature_groups, features, opening_groups)

    def rankings(self, rows: Sequence[Features] | Floats) -> list[list[Rank]]:
        """For each row, every algorithm with its predicted seconds and its odds, best first."""
        matrix = self._matrix(rows)
        order, close = self._vote(matrix)
        columns = zip(order.tolist(), self._seconds(matrix).tolist(), close.tolist(), strict=True)
        return [[Rank(self.algorithms[n], seconds[n], odds[n]) for n in best] for best, seconds, odds in columns]

    def rank(self, features: Features) -> list[Choice]:
        """Every algorithm, best first. Predictions stop at the training cut-off, and need not rise down the list."""
        order, seconds = self.rank_many([features])
        return [Choice(self.algorithms[column], float(seconds[0, column])) for column in order[0]]

    def rank_many(self, rows: Sequence[Features] | Floats) -> tuple[Indexes, Floats]:
        """For each row, positions in `algorithms`, best first; and predicted seconds, in the order of `algorithms`.

        Rows are mappings, or a matrix whose columns are `feature_names`.
        """
        matrix = self._matrix(rows)
        return self._order(matrix), self._seconds(matrix)

    def odds(self, rows: Sequence[Features] | Floats) -> Floats:
        """For each row, how close each of `algorithms` came to the first choice in the forests' vote, from 0 to 1."""
        return self._vote(self._matrix(rows))[1]

    def choose(self, rows: Sequence[Features] | Floats) -> list[str]:
        """The first choice for each of many rows."""
        return [self.algorithms[column] for column in self._order(self._matrix(rows))[:, 0]]

    def schedule(
        self,
        features: Features | Callable[[], Features],
        *,
        first_run: bool = True,
        without: Collection[str] = (),
        ahead: Mapping[str, float] | None = None,
    ) -> Iterator[tuple[str, float]]:
        """The first run and the rounds, as (algorithm, seconds), without end. Seconds may be infinite.

        If `features` is a function, it is called only once the first run has proved too short, and never by a model
        that does not select; but at once by one with an opening. `first_run=False` leaves that run out. Algorithms in
        `without` get no turn. The seconds that a rival is `ahead` from a probe count as its first turns.
        """
        allowed = [algorithm for algorithm in self.algorithms if algorithm not in without]
        if not allowed:
            raise ModelError("none of the model's algorithms is left to run")
        if not self.selects and not self.policy.rivals:
            yield from itertools.repeat((allowed[0], math.inf))
        if self.opening is not None:
            features = features() if callable(features) else features
            allowed = [name for name, _ in self.opening.rank(features) if name in allowed]
        if first_run and self.first_seconds:
            yield allowed[0], self.first_seconds
        if callable(features):
            features = features() if self.selects else {}
        yield from rounds(self.outline, leaving_out(self.rankings([features])[0], without), ahead or {})

    def tree(self) -> Split | Leaf:
        """The model's tree; for forests, the small tree fitted to mimic them."""
        if not self.selects:
            return Leaf(self.single_best)
        return readable(self.mimic or self.voters[0].trees, self.feature_names, self.algorithms)

    def explain(self, features: Features, *, without: Collection[str] = ()) -> Explanation:
        """Why the model ranks as it does, `without` some algorithms. Print the result, or take `as_dict()`."""
        matrix = self._matrix([features])
        path, leaf = follow(self.tree(), dict(zip(self.feature_names, matrix[0].tolist(), strict=True)))
        votes = {}
        if self.mimic is not None:
            lost = np.mean(self._losses(matrix), axis=0)[0]
            votes = dict(zip(self.algorithms, (1 - lost).tolist(), strict=True))
        ranking = tuple(self.rank(features))
        ranking = tuple([each for each in ranking if each.algorithm not in without]) or ranking
        return Explanation(
            ranking=ranking,
            selects=self.selects,
            votes=votes,
            path=path,
            path_choice=leaf.algorithm,
            mimic=self.mimic is not None,
            agreement=self.scores.get("mimic_agreement"),
            schedule=self.policy.describe(bool(self.opening)) if self.policy.rivals or self.policy.guests else None,
            trained="instances" in self.scores or not self.policy.guests,
            reasons=reasons(self.voters, matrix[0], self.feature_names, self.algorithms, ranking[0].algorithm),
            tree=self.tree() if self.selects and self.mimic is None else None,
        )

    def _matrix(self, rows: Sequence[Features] | Floats) -> Singles:
        if not isinstance(rows, np.ndarray):
            cells = [[row.get(name, math.nan) for name in self.feature_names] for row in rows]
            return as_singles(cells).reshape(len(rows), len(self.feature_names))
        if rows.ndim != 2 or rows.shape[1] != len(self.feature_names):
            raise ModelError(f"the model takes rows of {len(self.feature_names)} features, not shape {rows.shape}")
        return as_singles(rows)

    def _seconds(self, matrix: Singles) -> Floats:
        if self.timer is None:
            return np.tile(self.typical_seconds, (len(matrix), 1))
        return np.asarray(np.exp(np.minimum(self.timer.means(matrix)[:, 0], math.log(self.cutoff))))

    def _vote(self, matrix: Singles) -> tuple[Indexes, Floats]:
        """The order and the odds."""
        if not self.selects:
            order = np.tile(np.arange(len(self.algorithms)), (len(matrix), 1))
            return order, np.zeros(order.shape)
        losses = self._losses(matrix)
        return best_first(losses), odds([voter.kind for voter in self.voters], losses)

    def _order(self, matrix: Singles) -> Indexes:
        return self._vote(matrix)[0]

    def _losses(self, matrix: Singles) -> list[Floats]:
        return [voter.losses(matrix, len(self.algorithms)) for voter in self.voters]
