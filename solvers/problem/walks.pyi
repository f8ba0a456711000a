from collections.abc import Iterable, Iterator, Mapping, Sequence

from .nodes import Call, Expression, Variable

def variables_in(expression: Expression) -> Iterator[int]:
    """Left to right, with repeats."""

def substitute(expression: Expression, arguments: Sequence[Expression] | Mapping[int, Expression]) -> Expression:
    """Put `arguments[i]` in the place of `Variable(i)`."""

def as_variables(numbers: Iterable[int]) -> list[Variable]: ...
def localised(expression: Expression) -> tuple[Expression, tuple[int, ...]]:
    """The same over variables numbered from 0 as they first occur, and the numbers that they had."""

def gather(parts: Iterable[object], numbers: list[int], calls: list[Call]) -> None:
    """Append the variables, and the outermost calls, of expressions, conditions and nested lists of them."""
