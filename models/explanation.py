"""A small tree in a form for people, and the path of one instance through it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .trees import LEAF, Trees
from .voters import best_first

LARGEST_READABLE = 255  # nodes


@dataclass(frozen=True)
class Leaf:
    algorithm: str


@dataclass(frozen=True)
class Split:
    feature: str
    threshold: float  # infinite if the split only asks whether the feature is missing
    missing_left: bool
    left: "Split | Leaf"
    right: "Split | Leaf"


class Step(NamedTuple):
    feature: str
    value: float
    threshold: float
    left: bool

    def __str__(self) -> str:
        if math.isinf(self.threshold):
            return f"{self.feature} is {'missing' if math.isnan(self.value) else 'known'}"
        test = f"{'<=' if self.left else '>'} {self.threshold:.6g}"
        if math.isnan(self.value):
            return f"{self.feature} is missing, which counts as {test}"
        return f"{self.feature} = {self.value:.6g} {test}"


@dataclass(frozen=True)
class Explanation:
    ranking: tuple[tuple[str, float], ...]  # algorithms and predicted seconds, best first
    selects: bool
    votes: Mapping[str, float]  # for forests: the share of its duels that each algorithm wins
    path: tuple[Step, ...]
    path_choice: str
    mimic: bool  # whether the path is through a tree that only imitates the forests
    agreement: float | None  # how often that tree agrees with them on the training instances
    schedule: str | None = None  # in words, if others than the choice get turns
    trained: bool = True

    def __str__(self) -> str:
        choice = self.ranking[0][0]
        schedule = [f"schedule: {self.schedule}"] if self.schedule else []
        if not self.selects:
            reason = "Training showed no gain from selecting, so the model always chooses the single best."
            reason = reason if self.trained else "The model is a plain schedule, and reads no features."
            return "\n".join([f"choice: {choice}", reason, *schedule])
        width = max(len(algorithm) for algorithm, _ in self.ranking)
        lines = [f"choice: {choice}"]
        for algorithm, seconds in self.ranking:
            votes = f"{self.votes[algorithm]:4.0%} of its votes, " if self.votes else ""
            lines.append(f"  {algorithm:{width}}  {votes}predicted {seconds:.3g} s")
        agreement = f" (it agrees on {self.agreement:.0%} of the training instances)" if self.agreement else ""
        tree = f"a small tree fitted to mimic the forests{agreement}" if self.mimic else "the tree"
        differs = "" if self.path_choice == choice else " (here the forests choose otherwise, and they decide)"
        steps = [f"  {step}" for step in self.path]
        return "\n".join([*lines, *schedule, f"path through {tree}:", *steps, f"  -> {self.path_choice}{differs}"])

    def as_dict(self) -> dict[str, Any]:
        """Plain JSON data: missing values and infinite thresholds are None."""

        def finite(number: float) -> float | None:
            return number if math.isfinite(number) else None

        return {
            "choice": self.ranking[0][0],
            "selects": self.selects,
            "ranking": [
                {"algorithm": algorithm, "predicted_seconds": seconds, "votes": self.votes.get(algorithm)}
                for algorithm, seconds in self.ranking
            ],
            "path": [
                {**step._asdict(), "value": finite(step.value), "threshold": finite(step.threshold)}
                for step in self.path
            ],
            "path_choice": self.path_choice,
            "mimic": self.mimic,
            "agreement": self.agreement,
            "schedule": self.schedule,
        }


def readable(tree: Trees, feature_names: Sequence[str], algorithms: Sequence[str]) -> Split | Leaf:
    """One tree whose leaves hold a loss per algorithm, less the splits that do not change the first choice."""
    winners = best_first([tree.values.astype(float)])[:, 0]
    nodes: dict[int, Split | Leaf] = {}
    for node in reversed(range(len(tree.feature))):
        slot = tree.slot[node]
        if tree.feature[node] == LEAF:
            nodes[node] = Leaf(algorithms[winners[slot]])
            continue
        left, right = (nodes[node + offset] for offset in tree.children[slot].tolist())
        if isinstance(left, Leaf) and left == right:
            nodes[node] = left
        else:
            name = feature_names[tree.feature[node]]
            nodes[node] = Split(name, float(tree.threshold[slot]), bool(tree.missing_left[slot]), left, right)
    return nodes[0]


def follow(node: Split | Leaf, features: Mapping[str, float]) -> tuple[tuple[Step, ...], Leaf]:
    path = []
    while isinstance(node, Split):
        value = features[node.feature]
        left = node.missing_left if math.isnan(value) else value <= node.threshold
        path.append(Step(node.feature, value, node.threshold, left))
        node = node.left if left else node.right
    return tuple(path), node
