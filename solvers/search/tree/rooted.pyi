from ...core.propagator import Propagator
from ..backtracking import Backtracking
from .clusters import ClusterTree
from .subtrees import Subtrees

class RootedTree(Propagator):
    search: Backtracking
    root_moves: int
    def __init__(self, subtrees: Subtrees, tree: ClusterTree, *, restarts: str, last_conflict: bool) -> None: ...
    def next_solution(self) -> bool | None: ...
    def is_satisfiable(self, max_failures: int | None = None) -> bool | None:
        """Comes back to the level where it began. None if it gave up; once it says True, ask no more."""
