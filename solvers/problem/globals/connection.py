"""Constraints that connect positions with values. A `start` is the index of a list's first item."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError
from ..expression import Expression
from ..terms import evaluate
from .base import Condition, Global, Terms, evaluate_all, require_choice


@dataclass(eq=False)
class _Extremum(Global):
    items: Terms

    def validate(self) -> None:
        if not self.items:
            raise InputError(f"{self.kind} needs at least one item")


@dataclass(eq=False)
class Maximum(_Extremum):
    kind = "maximum"
    condition: Condition

    def judge(self, values: Sequence[int]) -> bool:
        return self.condition.accepts(max(evaluate_all(self.items, values)), values)


@dataclass(eq=False)
class Minimum(_Extremum):
    kind = "minimum"
    condition: Condition

    def judge(self, values: Sequence[int]) -> bool:
        return self.condition.accepts(min(evaluate_all(self.items, values)), values)


@dataclass(eq=False)
class ExtremumIndex(_Extremum):
    """The index of `any` largest (or smallest) item, or of the `first` or `last` one, meets the condition."""

    kind = "maximumArg"
    condition: Condition
    largest: bool = True
    rank: str = "any"
    start: int = 0

    def validate(self) -> None:
        super().validate()
        require_choice("rank", self.rank, ("any", "first", "last"))

    def judge(self, values: Sequence[int]) -> bool:
        taken = evaluate_all(self.items, values)
        best = max(taken) if self.largest else min(taken)
        indexes = [index for index, value in enumerate(taken, self.start) if value == best]
        ranked = {"any": indexes, "first": indexes[:1], "last": indexes[-1:]}[self.rank]
        return any(self.condition.accepts(index, values) for index in ranked)


@dataclass(eq=False)
class Element(Global):
    """The index points into the list, at an item that meets the condition."""

    kind = "element"
    items: Terms
    index: Expression
    condition: Condition
    start: int = 0

    def numeric_terms(self) -> Terms:
        return (self.index,)

    def judge(self, values: Sequence[int]) -> bool:
        index = evaluate(self.index, values) - self.start
        return 0 <= index < len(self.items) and self.condition.accepts(evaluate(self.items[index], values), values)


@dataclass(eq=False)
class ElementMatrix(Global):
    """The row and column point into the matrix, at an item that meets the condition."""

    kind = "element"
    matrix: tuple[Terms, ...]
    row: Expression
    column: Expression
    condition: Condition
    row_start: int = 0
    column_start: int = 0

    def validate(self) -> None:
        self.require_rectangle(self.matrix)

    def numeric_terms(self) -> Terms:
        return self.row, self.column

    def judge(self, values: Sequence[int]) -> bool:
        row = evaluate(self.row, values) - self.row_start
        column = evaluate(self.column, values) - self.column_start
        inside = 0 <= row < len(self.matrix) and 0 <= column < len(self.matrix[row])
        return inside and self.condition.accepts(evaluate(self.matrix[row][column], values), values)


@dataclass(eq=False)
class Channel(Global):
    """Each `first[i]` is an index j of `second`, and `second[j]` is i. The one-list form has the same list twice.

    With lists of one length the converse follows. If `second` is longer, its items that nothing points at are free.
    """

    kind = "channel"
    first: Terms
    second: Terms
    first_start: int = 0
    second_start: int = 0

    def validate(self) -> None:
        if len(self.first) > len(self.second):
            raise InputError(f"channel's first list ({len(self.first)}) is longer than its second ({len(self.second)})")

    def numeric_terms(self) -> Terms:
        return (*self.first, *self.second)

    def judge(self, values: Sequence[int]) -> bool:
        back = dict(enumerate(evaluate_all(self.second, values), self.second_start))
        return all(back.get(j) == i for i, j in enumerate(evaluate_all(self.first, values), self.first_start))


@dataclass(eq=False)
class ChannelValue(Global):
    """Exactly one item is 1, and `value` is its index."""

    kind = "channel"
    items: Terms
    value: Expression
    start: int = 0

    def numeric_terms(self) -> Terms:
        return (*self.items, self.value)

    def judge(self, values: Sequence[int]) -> bool:
        ones = [index for index, value in enumerate(evaluate_all(self.items, values), self.start) if value == 1]
        return ones == [evaluate(self.value, values)]


@dataclass(eq=False)
class Circuit(Global):
    """Items are successors. A node that is its own stays out; the rest, at least two, form one cycle of `size`."""

    kind = "circuit"
    items: Terms
    start: int = 0
    size: Expression | None = None

    def numeric_terms(self) -> Terms:
        return self.items

    def judge(self, values: Sequence[int]) -> bool:
        successors = [value - self.start for value in evaluate_all(self.items, values)]
        inside = [node for node, successor in enumerate(successors) if successor != node]
        if not inside or sorted(successors) != list(range(len(successors))):
            return False
        length, node = 1, successors[inside[0]]
        while node != inside[0]:
            length, node = length + 1, successors[node]
        return length == len(inside) and (self.size is None or length == evaluate(self.size, values))
