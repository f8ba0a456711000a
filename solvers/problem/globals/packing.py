"""Constraints that place tasks in time, boxes in space or items in bins."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from .base import Condition, Global, Terms, evaluate_all


@dataclass(eq=False)
class NoOverlap(Global):
    """Any two boxes are apart in some dimension. `origins[box][dimension]`; a task is a box of one dimension."""

    kind = "noOverlap"
    origins: tuple[Terms, ...]
    lengths: tuple[Terms, ...]
    zero_ignored: bool = True
    """Whether a box with a side of length 0 may lie anywhere."""

    def validate(self) -> None:
        self.require_same_length(origins=self.origins, lengths=self.lengths)
        self.require_rectangle([*self.origins, *self.lengths])

    def numeric_terms(self) -> Terms:
        return tuple(term for box in (*self.origins, *self.lengths) for term in box)

    def judge(self, values: Sequence[int]) -> bool:
        boxes = []
        for origin, length in zip(self.origins, self.lengths, strict=True):
            sides = evaluate_all(length, values)
            if not self.zero_ignored or all(sides):
                boxes.append([(low, low + side) for low, side in zip(evaluate_all(origin, values), sides, strict=True)])
        # Only boxes that meet in the first dimension need a closer look.
        boxes.sort()
        for place, one in enumerate(boxes):
            for later in range(place + 1, len(boxes)):
                other = boxes[later]
                if one and one[0][1] <= other[0][0]:
                    break
                if not any(mine[1] <= its[0] or its[1] <= mine[0] for mine, its in zip(one, other, strict=True)):
                    return False
        return True


@dataclass(eq=False)
class Cumulative(Global):
    """At every time, idle ones too, the summed height of the running tasks meets the condition."""

    kind = "cumulative"
    origins: Terms
    lengths: Terms
    heights: Terms
    condition: Condition

    def validate(self) -> None:
        self.require_same_length(origins=self.origins, lengths=self.lengths, heights=self.heights)

    def numeric_terms(self) -> Terms:
        return (*self.origins, *self.lengths, *self.heights)

    def judge(self, values: Sequence[int]) -> bool:
        changes: Counter[int] = Counter()
        columns = [evaluate_all(terms, values) for terms in (self.origins, self.lengths, self.heights)]
        for origin, length, height in zip(*columns, strict=True):
            if length > 0:
                changes[origin] += height
                changes[origin + length] -= height
        loads = accumulate((changes[time] for time in sorted(changes)), initial=0)
        return all(self.condition.accepts(load, values) for load in loads)


@dataclass(eq=False)
class _Bins(Global):
    kind = "binPacking"
    items: Terms
    """The bin that each item goes to."""
    sizes: tuple[int, ...]

    def validate(self) -> None:
        self.require_same_length(items=self.items, sizes=self.sizes)

    def loads(self, values: Sequence[int]) -> Counter[int]:
        loads: Counter[int] = Counter()
        for chosen, size in zip(evaluate_all(self.items, values), self.sizes, strict=True):
            loads[chosen] += size
        return loads


@dataclass(eq=False)
class BinPacking(_Bins):
    """The load of every bin that holds an item meets the condition."""

    condition: Condition

    def judge(self, values: Sequence[int]) -> bool:
        return all(self.condition.accepts(load, values) for load in self.loads(values).values())


@dataclass(eq=False)
class BinLoads(_Bins):
    """The bins are numbered from `start`, one for each condition. Each one's load, even 0, meets its condition."""

    conditions: tuple[Condition, ...]
    start: int = 0

    def numeric_terms(self) -> Terms:
        return self.items

    def judge(self, values: Sequence[int]) -> bool:
        loads = self.loads(values)
        bins = dict(enumerate(self.conditions, self.start))
        return loads.keys() <= bins.keys() and all(each.accepts(loads[index], values) for index, each in bins.items())
