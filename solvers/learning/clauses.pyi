from collections.abc import Iterable, Sequence

from .history import History
from .inequalities import Clause

class Clauses:
    literal_count: int
    learned_count: int
    def __init__(self, history: History) -> None: ...
    def forbid(self, scope: Sequence[int], rows: Iterable[Sequence[int]]) -> bool:
        """A clause for each conflict, before the search starts. False if that leaves no solution."""
    def require(self, assignments: Iterable[tuple[int, int]]) -> bool:
        """Likewise a clause that one of these values, each of another variable, is taken."""
    def require_within(self, clause: Clause) -> bool: ...
    def learned(self) -> list[list[tuple[int, int]]]:
        """For each learned clause that it still has: variables and values, of which one is taken."""
