"""A FlatZinc model on its way from text to a problem."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from ...problem.annotations import Output
from ...problem.domain import Domain
from ...problem.expression import Call, Variable

Term: TypeAlias = int | Variable

ENDLESS = 2**62
"""Stands for infinity at the end of a domain."""
INTEGERS = Domain.between(-ENDLESS, ENDLESS)
BOOLEAN = Domain.between(0, 1)


class Constants(tuple[Any, ...]):
    """An array of integers. No walk enters it, so the constraints that name it share one object."""

    __slots__ = ()


class Annotation(NamedTuple):
    name: str
    arguments: tuple[Any, ...]


class Item(NamedTuple):
    """A constraint as written. Its arguments fit its signature."""

    name: str
    arguments: tuple[Any, ...]
    defines: Variable | None
    line: int


class Form(NamedTuple):
    """A test, a function or a global. Its operands are terms, arrays, sets and forms.

    Beside the operators of expressions there are `sum(coefficients, items, constant)`, `member(item, set)`,
    `clause(true, false)`, its conjunctive twin `cube`, `element(index, items)` and `formula(expression)`.
    """

    operator: str
    operands: tuple[Any, ...]


class Fact(NamedTuple):
    """The form equals the result, which is 1 for a test or a global that must hold."""

    form: Form
    result: Term | Call
    line: int
    half: bool = False
    """The result only implies the test. Then it may be a negation."""


@dataclass
class Model:
    """Variables are numbered as they are declared, and Booleans are 0 and 1."""

    names: list[str] = field(default_factory=list)
    domains: list[Domain] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    introduced: set[int] = field(default_factory=set)
    items: list[Item] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    objective: Term | None = None
    maximise: bool = False
    search: tuple[Annotation, ...] = ()
    solve_line: int = 0
