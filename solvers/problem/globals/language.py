"""Constraints whose items must spell a word of a language."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from ...errors import InputError
from .base import Global, Terms, evaluate_all

Transition: TypeAlias = tuple[str, int, str]


@dataclass(eq=False)
class Regular(Global):
    """An automaton, deterministic or not, accepts the items. The constraints of a group share `transitions`."""

    kind = "regular"
    items: Terms
    transitions: tuple[Transition, ...] = field(compare=False)  # Not searched for variables.
    start: str
    finals: tuple[str, ...]

    @cached_property
    def _targets(self) -> dict[tuple[str, int], list[str]]:
        targets = defaultdict(list)
        for state, value, target in self.transitions:
            targets[state, value].append(target)
        return targets

    def judge(self, values: Sequence[int]) -> bool:
        states = {self.start}
        for value in evaluate_all(self.items, values):
            states = {target for state in states for target in self._targets.get((state, value), ())}
        return not states.isdisjoint(self.finals)


class Mdd(Regular):
    """A decision diagram is an automaton that starts at its root and ends at its terminal."""

    kind = "mdd"

    @classmethod
    def of(cls, items: Terms, transitions: tuple[Transition, ...]) -> Mdd:
        sources = {source for source, _, _ in transitions}
        targets = {target for _, _, target in transitions}
        roots, terminals = sources - targets, targets - sources
        if len(roots) != 1 or len(terminals) != 1:
            raise InputError(f"mdd has {len(roots)} roots and {len(terminals)} terminals; it needs one of each")
        return cls(items, transitions, roots.pop(), tuple(terminals))
