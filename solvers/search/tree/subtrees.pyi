import numpy as np
from numpy.typing import NDArray

from ...core.propagator import Propagator
from ..orders import ValueOrder, VariableOrder
from .cache import Cache
from .clusters import ClusterTree
from .marking import Marker

class Subtrees:
    cache: Cache
    nodes: int
    counted: int
    work: int
    def __init__(
        self,
        propagator: Propagator,
        tree: ClusterTree,
        order: VariableOrder,
        values: ValueOrder,
        separable: NDArray[np.uint8],
        *,
        cache_bytes: int,
        local: bool,
        witness: bool,
        d_way: bool,
    ) -> None: ...
    def count(self, link: int) -> int:
        """The solutions of the connected part that the link leads to. All the other parts must be satisfiable."""
    def mark(self, link: int, marker: Marker, max_work: int | None) -> bool:
        """Likewise, but mark them. False if the work ran out; the same link must then be next."""
