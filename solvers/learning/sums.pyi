from collections.abc import Sequence

from .history import History
from .inequalities import Inequality

class Sums:
    def __init__(self, history: History, inequalities: Sequence[Inequality]) -> None: ...
    def least(self, number: int) -> int:
        """Of one inequality's sum, by the bounds that it has read."""
