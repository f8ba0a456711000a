"""The parts of an integer expression."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias


class Variable(NamedTuple):
    number: int


class Call(NamedTuple):
    """An operator of `OPERATORS`. For `in` and `notin` the set's members follow the first operand."""

    operator: str
    operands: tuple[Expression, ...]


Expression: TypeAlias = int | Variable | Call
