from collections.abc import Sequence

from .expression import Expression

Interval = tuple[int, int]
LARGEST: int

def bounds_of(expression: Expression, ranges: Sequence[Interval]) -> Interval:
    """An interval that holds every defined value. Raises OverflowError if any step could leave 64 bits."""

def may_be_undefined(expression: Expression) -> bool:
    """Whether it might divide by zero."""
