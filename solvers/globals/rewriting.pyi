from collections.abc import Iterable

from ..problem.expression import Expression

def folded(expression: Expression) -> Expression:
    """With its constant parts computed."""

def linear_form(terms: Iterable[tuple[int, Expression]]) -> tuple[dict[Expression, int], int]:
    """A weighted sum as the coefficients of variables and of non-linear terms, and a constant."""
