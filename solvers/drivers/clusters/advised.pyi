from collections.abc import Sequence

from ...core.propagator import Propagator
from ...relational.consistency import RelationalConsistency
from ...structure import TreeDecomposition
from .advice import Advice
from .driver import Clusters

class AdvisedCluster(RelationalConsistency):
    skipped: bool
    def __init__(self, advice: Advice, tables: Sequence[int], trial: int, search_limit: int) -> None: ...

class AdvisedClusters(Clusters):
    advice: Advice
    def __init__(
        self,
        base: Propagator,
        tree: TreeDecomposition,
        parts: Sequence[AdvisedCluster | None],
        queue: str,
        advice: Advice,
    ) -> None: ...
