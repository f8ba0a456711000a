"""What all global constraints share."""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence, Sized
from dataclasses import dataclass, fields
from functools import cache
from typing import ClassVar, TypeAlias

from ...errors import InputError, suggestion
from ..constraint import Constraint
from ..domain import Domain
from ..expression import Call, Expression
from ..terms import evaluate
from ..terms import evaluate_all as evaluate_all
from ..walks import gather

Terms: TypeAlias = tuple[Expression, ...]

ORDERS = ("lt", "le", "ge", "gt")
COMPARISONS: dict[str, Callable[..., bool]] = {name: getattr(operator, name) for name in (*ORDERS, "eq", "ne")}


@dataclass(frozen=True)
class Condition:
    """A test of one number: `lt le ge gt eq ne` against an expression, or `in notin` against a Domain."""

    operator: str
    operand: Expression | Domain

    def __post_init__(self) -> None:
        require_choice("operator", self.operator, (*COMPARISONS, "in", "notin"))
        if isinstance(self.operand, Domain) == (self.operator in COMPARISONS):
            wanted = "one value or variable" if self.operator in COMPARISONS else "a set or a range"
            raise InputError(f"the operator {self.operator!r} needs {wanted}")

    def accepts(self, number: int, values: Sequence[int]) -> bool:
        if isinstance(self.operand, Domain):
            return (number in self.operand) == (self.operator == "in")
        return COMPARISONS[self.operator](number, evaluate(self.operand, values))


@dataclass(eq=False)
class Global(Constraint):
    """Its scope has each variable once. It fails if any of its expressions divides by zero, needed or not."""

    kind: ClassVar[str]
    """The XCSP3 element's name."""

    def __post_init__(self) -> None:
        self.validate()
        numbers: list[int] = []
        self.calls: list[Call] = []
        """Its items and operands that are neither a variable nor a value."""
        kind: type = type(self)
        gather([getattr(self, name) for name in _searched_fields(kind)], numbers, self.calls)
        self.scope = tuple(dict.fromkeys(numbers))

    def validate(self) -> None:
        """Raise InputError if the parts do not fit together."""

    def numeric_terms(self) -> Terms:
        """The terms that it computes with, where a text value would make no sense."""
        return ()

    def holds(self, values: Sequence[int]) -> bool:
        try:
            evaluate_all(self.calls, values)
            return self.judge(values)
        except ZeroDivisionError:
            return False

    @abstractmethod
    def judge(self, values: Sequence[int]) -> bool:
        """`holds`, where no expression divides by zero."""

    def require_same_length(self, **lists: Sized) -> None:
        if len({len(each) for each in lists.values()}) > 1:
            lengths = ", ".join(f"{len(each)} {name}" for name, each in lists.items())
            raise InputError(f"{self.kind} has {lengths}; there must be as many of each")

    def require_rectangle(self, rows: Iterable[Sized]) -> None:
        lengths = sorted({len(row) for row in rows})
        if len(lengths) > 1:
            raise InputError(f"{self.kind} has lists of {lengths[0]} and of {lengths[-1]} items; they must be as long")


@cache
def _searched_fields(kind: type[Global]) -> list[str]:
    return [field.name for field in fields(kind) if field.compare]


def columns_of(rows: Sequence[Terms]) -> tuple[Terms, ...]:
    if len({len(row) for row in rows}) > 1:
        raise InputError("the rows of the matrix differ in length")
    return tuple(zip(*rows, strict=True))


def require_choice(what: str, word: str, choices: Sequence[str]) -> None:
    if word not in choices:
        raise InputError(f"the {what} {word!r} is not one of {', '.join(choices)}{suggestion(str(word), choices)}")
