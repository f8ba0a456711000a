from ...core.propagator import Propagator
from ..backtracking import Backtracking
from .clusters import ClusterTree
from .subtrees import Subtrees

class RootedTree(Propagator):
    search: Backtracking
    root_moves: int
    def __init__(self, subtrees: Subtrees, tree: ClusterTree, *, restarts: str, last_conflict: bool) -> None: ...
    def next_solution(self, whole: bool, max_failures: int | None) -> bool | None:
        """None after that many failures. Unless `whole`, it assigns just the root, which is then known to extend."""
    def return_to_base(self) -> None:
        """Leave the open branch, and keep its nogoods. The search is then over."""
    def forget(self, local: bool) -> None:
        """Leave the open branch, and drop all nogoods and goods. `local` is as the subtrees first had it."""
