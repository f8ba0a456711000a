"""A small tree in a form for people, and the path of one instance through it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .reasons import Reason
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
    votes: Mapping[str, float]  # for forests: each algorithm's share of the votes, or of its duels that it wins
    path: tuple[Step, ...]
    path_choice: str
    mimic: bool  # whether the path is through a tree that only imitates the forests
    agreement: float | None  # how often that tree agrees with them on the training instances
    schedule: str | None = None  # in words, if others than the choice get turns
    trained: bool = True
    reasons: tuple[Reason, ...] = ()
    tree: Split | Leaf | None = None  # if the model is one tree
    meanings: Mapping[str, str] = field(default_factory=dict)  # of features, in words

    def __str__(self) -> str:
        choice = self.ranking[0][0]
        schedule = [f"schedule: {self.schedule}"] if self.schedule else []
        if not self.selects:
            reason = "Training showed no gain from selecting, so the model always chooses the single best."
            reason = reason if self.trained else "The model is a plain schedule, and reads no features."
            return "\n".join([f"choice: {choice}", reason, *schedule])
        return "\n".join([f"choice: {choice}", *self.grounds(), *schedule])

    def grounds(self) -> list[str]:
        """The lines that say why. Predicted times only set the length of turns, so they are not among them."""
        if self.tree is not None:
            steps = [f"  {step}" for step in self.path]
            named = dict.fromkeys(step.feature for step in self.path if step.feature in self.meanings)
            return [
                "the tree:",
                *tree_lines(self.tree, self.path, "  "),
                "path through the tree:",
                *steps,
                f"  -> {self.path_choice}",
                *(f"{feature}: {self.meanings[feature]}" for feature in named),
            ]
        votes = [f"  {self.votes[name]:4.0%}  {name}" for name, _ in self.ranking if name in self.votes]
        decided = [f"  {self.in_words(reason)}" for reason in self.reasons]
        return [*(["votes:", *votes] if votes else []), *(["decided by:", *decided] if decided else [])]

    def in_words(self, reason: Reason) -> str:
        state = (
            "is missing" if math.isnan(reason.value) else f"= {reason.value:.3g} is {'high' if reason.high else 'low'}"
        )
        meaning = self.meanings.get(reason.feature)
        return f"{reason.feature} {state}" + (f" ({meaning})" if meaning else "")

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
            "reasons": [
                {**reason._asdict(), "value": finite(reason.value), "meaning": self.meanings.get(reason.feature)}
                for reason in self.reasons
            ],
            "tree": None if self.tree is None else "\n".join(tree_lines(self.tree)),
        }


def tree_lines(node: Split | Leaf, path: Sequence[Step] | None = None, indent: str = "") -> Iterator[str]:
    """The leaf that `path` leads to is marked."""
    if isinstance(node, Leaf):
        yield f"{indent}{node.algorithm}{'' if path is None else '    <- this problem'}"
        return
    tests = f"<= {node.threshold:.4g}", f"> {node.threshold:.4g}"
    for left, child, test in zip((True, False), (node.left, node.right), tests, strict=True):
        if math.isinf(node.threshold):
            test = "is missing" if left == node.missing_left else "is known"
        rest = path[1:] if path and path[0].left == left else None
        if isinstance(child, Leaf):
            yield from tree_lines(child, rest, f"{indent}{node.feature} {test}: ")
        else:
            yield f"{indent}{node.feature} {test}:"
            yield from tree_lines(child, rest, f"{indent}|  ")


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
