"""Trees as scikit-learn fitted them, and their export to plain arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import Floats, Singles
from .trees import LEAF, Trees
from .voters import Kind, Voter, losses


@dataclass(frozen=True, eq=False)
class Fitted:
    """Forests of equally many trees. A tree's prediction, times `readout`, plus `offset`, is its output."""

    kind: Kind
    forests: list[list[Any]]
    readout: Floats
    offset: float = 0.0
    stakes: Floats | None = None  # per forest: how much depends on it

    def losses(self, features: Singles, algorithms: int) -> Floats:
        """What `Voter.losses` gives, but from scikit-learn's own predictions."""

        def predict(tree: Any) -> Floats:
            method = getattr(tree, "predict_proba", tree.predict)
            return np.asarray(method(features)).reshape(len(features), -1)

        means = np.stack([np.mean([predict(tree) for tree in forest], axis=0) for forest in self.forests], axis=1)
        return losses(self.kind, means @ self.readout + self.offset, algorithms)

    def importance(self) -> Floats:
        """Each feature's share of the impurity that the splits remove."""
        shares = [
            np.mean([tree.tree_.compute_feature_importances() for tree in trees], axis=0) for trees in self.forests
        ]
        total = np.maximum(np.average(shares, axis=0, weights=self.stakes), 0)
        return np.asarray(total / (total.sum() or 1))

    def export(self) -> Voter:
        trees = [tree.tree_ for forest in self.forests for tree in forest]

        def joined(name: str) -> Any:
            return np.concatenate([getattr(tree, name) for tree in trees])

        children = np.column_stack([joined("children_left"), joined("children_right")])
        splits = children[:, 0] >= 0
        numbers = np.concatenate([np.arange(tree.node_count) for tree in trees])
        predictions = joined("value")[~splits].reshape(-1, len(self.readout))
        exported = Trees(
            sizes=np.array([tree.node_count for tree in trees]),
            feature=np.where(splits, joined("feature"), LEAF),
            threshold=_round_down(joined("threshold")[splits]),
            missing_left=joined("missing_go_to_left")[splits].astype(bool),
            children=(children - numbers[:, None])[splits],
            values=(predictions @ self.readout + self.offset).astype(np.float32),
        )
        return Voter(self.kind, exported)


def _round_down(thresholds: Floats) -> Singles:
    """A threshold can lie between two neighbouring float32 values; only the lower one splits them the same way."""
    nearest = thresholds.astype(np.float32)
    rounded = np.where(nearest > thresholds, np.nextafter(nearest, np.float32(-np.inf)), nearest)
    # No value is at most NaN, which scikit-learn can give a split that sends only missing values left.
    return np.where(np.isnan(rounded), np.float32(-np.inf), rounded)
