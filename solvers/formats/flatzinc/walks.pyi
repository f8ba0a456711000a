from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from ...problem.expression import Expression, Variable

Whole = TypeVar("Whole")

def replaced(whole: Whole, terms: Sequence[Any] | Mapping[int, Any]) -> Whole:
    """With `terms[n]` for each variable n, at any depth of tuples, named or not."""

def numbers_in(whole: object) -> list[int]:
    """Of the variables at any depth, with repeats."""

def abstracted(expression: Expression) -> tuple[Expression, list[Variable | int]]:
    """A template with a place for each variable and constant, and what fills the places."""
