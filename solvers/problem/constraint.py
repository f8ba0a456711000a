"""Constraints as they were stated: over variable numbers and values. Each can judge an assignment by itself."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .caching import computed_once
from .domain import Domain
from .expression import Expression, Variable, substitute, variables_in
from .rows import has_row
from .terms import evaluate_instance, numbers_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

STAR = -(2**63)
"""Stands for any value in a table's row."""

FEWEST_NARROWED = 2048
LONGEST_NAME = 160


def name_for(text: str) -> str:
    """A rule that has no name goes by its text."""
    return text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - 3]}..."


class Constraint:
    """Abstract, but no ABC, which would make each `isinstance` several times slower."""

    scope: tuple[int, ...]
    """The variables' numbers. One may repeat."""

    name: str = ""
    """The input's own name for the constraint, or else the start of its `text`, if it has either."""

    line: int = 0
    """Where the input states it, or 0. In a sheet, the row."""

    source: str = ""
    """The file or sheet that states it, where the problem has several: `car/rules.csv`, `car.xlsx[rules]`."""

    text: str = ""
    """The rule in infix or in words, if it is one. A rule may become several constraints, alike in all four fields."""

    @abstractmethod
    def holds(self, values: Sequence[int]) -> bool:
        """Judge an assignment; `values[n]` is the value of variable number n."""


class NarrowRows:
    """Rows without stars, in a type of one or two bytes. Solving never needs them at their full width."""

    def __init__(self, cells: NDArray[np.signedinteger[Any]]) -> None:
        self.cells = cells
        self.shape = cells.shape

    def __len__(self) -> int:
        return len(self.cells)

    @computed_once
    def wide(self) -> NDArray[np.int64]:
        return self.cells.astype(np.int64)


def narrowed(rows: NDArray[np.int64]) -> NDArray[np.int64] | NarrowRows:
    """In the smallest type that holds them, if they are many."""
    if rows.size >= FEWEST_NARROWED:
        magnitude = max(-1 - int(rows.min()), int(rows.max()))
        if magnitude < 2**15:
            return NarrowRows(rows.astype(np.int8 if magnitude < 2**7 else np.int16))
    return rows


class Table(Constraint):
    """Allowed or forbidden rows, in any order, with repeats and stars. Constraints may share one array of rows."""

    def __init__(self, scope: Sequence[int], rows: NDArray[np.int64] | NarrowRows, supports: bool = True) -> None:
        self.scope = tuple(scope)
        self.rows = rows
        self.supports = supports

    @property
    def rows(self) -> NDArray[np.int64]:
        return self._rows.wide if isinstance(self._rows, NarrowRows) else self._rows

    @rows.setter
    def rows(self, rows: NDArray[np.int64] | NarrowRows) -> None:
        self._rows = rows
        self.cells: NDArray[np.signedinteger[Any]] = rows.cells if isinstance(rows, NarrowRows) else rows
        """The rows as they are stored, perhaps in a narrow type."""

    def holds(self, values: Sequence[int]) -> bool:
        return has_row(self.cells, self.scope, values) == self.supports


class Membership(Constraint):
    """A unary table, held as a set so that a wide range costs nothing."""

    def __init__(self, variable: int, members: Domain, supports: bool = True) -> None:
        self.scope = (variable,)
        self.members = members
        self.supports = supports

    def holds(self, values: Sequence[int]) -> bool:
        return (values[self.scope[0]] in self.members) == self.supports


class Intension(Constraint):
    """A predicate. `Variable(i)` in the template means `arguments[i]`, so a group shares one template object."""

    def __init__(self, template: Expression, arguments: Sequence[Variable | int]) -> None:
        self.template = template
        self.arguments = tuple(arguments)
        self.scope = numbers_of(self.arguments)

    @classmethod
    def of(cls, expression: Expression) -> Intension:
        """From an expression over the problem's own variable numbers."""
        positions = {number: Variable(i) for i, number in enumerate(dict.fromkeys(variables_in(expression)))}
        return cls(substitute(expression, positions), [Variable(number) for number in positions])

    @property
    def expression(self) -> Expression:
        """The predicate over the problem's own variable numbers."""
        return substitute(self.template, self.arguments)

    def holds(self, values: Sequence[int]) -> bool:
        try:
            return bool(evaluate_instance(self.template, self.arguments, values))
        except ZeroDivisionError:
            return False
