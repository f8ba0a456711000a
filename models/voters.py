"""How the outputs of trees become a ranking of algorithms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .arrays import Floats, Indexes, Singles
from .trees import Trees

# direct: one forest, whose leaves hold a loss for each algorithm.
# pairwise: a forest per pair of algorithms, whose leaves hold the chance that the second is the better.
# survival: a forest per algorithm, whose leaves hold its expected PAR10.
# shares: one forest, whose leaves hold each algorithm's share of the votes.
Kind = Literal["direct", "pairwise", "survival", "shares"]


def layout(kind: Kind, algorithms: int) -> tuple[int, int]:
    """The number of forests, and of outputs in a leaf."""
    pairs = algorithms * (algorithms - 1) // 2
    return {"pairwise": (pairs, 1), "survival": (algorithms, 1)}.get(kind, (1, algorithms))


def losses(kind: Kind, outputs: Floats, algorithms: int) -> Floats:
    """A score per row and algorithm, lowest best, from outputs by row, forest and output.

    Pairwise and survival forests both give the share of duels lost, so their scores can be averaged.
    """
    if kind == "direct":
        return outputs[:, 0, :]
    if kind == "shares":
        return 1 - outputs[:, 0, :]
    first, second = np.triu_indices(algorithms, 1)
    values = outputs[:, :, 0]
    if kind == "survival":
        expected = np.maximum(values, 1e-12)
        values = expected[:, first] / (expected[:, first] + expected[:, second])
    lost = np.zeros((len(outputs), algorithms, algorithms))
    lost[:, first, second] = values
    lost[:, second, first] = 1 - values
    return np.asarray(lost.sum(axis=2) / (algorithms - 1))


def best_first(scores: Sequence[Floats]) -> Indexes:
    """Each row's algorithms in order of their mean score; a tie goes to the earlier one."""
    # Leaves are stored as float32. Rounding keeps that, and the order of summing, from breaking ties.
    return np.argsort(np.mean(scores, axis=0).round(6), axis=1, kind="stable")


def odds(kinds: Sequence[Kind], scores: Sequence[Floats]) -> Floats:
    """For each row and algorithm, the duels that the best loses over those that this one loses: 1 for a tie.

    Shares give their ratio to the best's. Direct scores are neither, so they give odds of 0.
    """
    lost = np.mean(scores, axis=0).round(6)
    if "direct" in kinds:
        return np.zeros(lost.shape)
    if "shares" in kinds:
        shares = np.clip(1 - lost, 1e-6, 1)
        return np.asarray(shares / shares.max(axis=1, keepdims=True))
    lost = np.clip(lost, 1e-6, 1)
    return np.asarray(lost.min(axis=1, keepdims=True) / lost)


@dataclass(frozen=True, eq=False)
class Voter:
    kind: Kind
    trees: Trees

    def losses(self, features: Singles, algorithms: int) -> Floats:
        return losses(self.kind, self.trees.means(features, layout(self.kind, algorithms)[0]), algorithms)
