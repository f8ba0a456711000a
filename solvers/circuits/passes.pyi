import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from .diagram import Diagram

def options(diagram: Diagram, mask: NDArray[np.bool_]) -> NDArray[np.bool_] | None: ...
def cheapest(diagram: Diagram, prices: NDArray[np.float64]) -> list[int] | None:
    """The values of a cheapest solution, ascending."""

def weigh(diagram: Diagram, totals: list[int], budget: Budget) -> list[int]:
    """By node."""

def slopes(diagram: Diagram, weights: list[int], value_count: int, budget: Budget) -> list[int]:
    """By value: how much the root's weight grows with its own."""

class Census:
    def __init__(self, diagram: Diagram, mask: NDArray[np.bool_]) -> None: ...
    def count(self) -> int: ...
    def counts(self) -> list[int]: ...
    def sample(self, number: int, width: int, seed: int) -> NDArray[np.int32]:
        """A row of `width` ascending values for each. There must be a solution."""
