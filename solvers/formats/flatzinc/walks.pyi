from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from ...problem.domain import Domain
from ...problem.expression import Expression, Variable

Whole = TypeVar("Whole")

def replaced(whole: Whole, terms: Sequence[Any] | Mapping[int, Any]) -> Whole:
    """With `terms[n]` for each variable n, at any depth of tuples, named or not."""

def numbers_in(whole: object) -> list[int]:
    """Of the variables at any depth, with repeats."""

def abstracted(expression: Expression) -> tuple[Expression, list[Variable | int]]:
    """A template with a place for each variable and constant, and what fills the places."""

def record(kind: type[Whole], *fields: object) -> Whole:
    """A named tuple with all its fields, made more quickly than by its own constructor."""

def sum_ends(
    coefficients: Sequence[int], items: Sequence[Variable | int], domains: list[Domain]
) -> tuple[int, int] | None:
    """The least and the greatest value of a weighted sum. None if a variable lacks a bound."""

def tuple_count(numbers: list[int], domains: list[Domain]) -> int: ...
def literals_of(true: Sequence[Variable | int], false: Sequence[Variable | int]) -> list[int] | None:
    """Of a clause, as `clause_of` takes them. None if a constant satisfies it."""

def in_dependency_order(inputs: dict[int, list[int]]) -> tuple[list[int], list[int]]:
    """The keys, each after those among its inputs; and apart, those left out since they would close a cycle."""

def unfolded(
    leaves: list[int],
    scope: set[int],
    replaceable: set[int],
    inputs: dict[int, list[int]],
    most_variables: int,
    most_leaves: int,
) -> list[int]:
    """Replace leaves by their inputs, and add the others to the scope. Those replaced, or none if past a limit."""
