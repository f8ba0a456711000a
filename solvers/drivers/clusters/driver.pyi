from collections.abc import Sequence

from ...core.propagator import Propagator
from ...structure import TreeDecomposition

class Clusters(Propagator):
    base: Propagator
    parts: tuple[Propagator | None, ...]
    visits: int
    overruns: int
    def __init__(
        self,
        base: Propagator,
        tree: TreeDecomposition,
        parts: Sequence[Propagator | None],
        queue: str,
        limit: int = 0,
        search_limit: int = 0,
        skips: bool = False,
    ) -> None:
        """`base` covers everything, and runs after each visit. `parts` has an entry for each cluster of the tree."""
