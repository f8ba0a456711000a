import numpy as np
from numpy.typing import NDArray

from ..core.propagator import Propagator
from .cache import Cache
from .splitting import Splitter
from .tally import Tally

class ComponentSearch:
    nodes: int
    failures: int
    satisfiable: bool
    """Once it has finished."""
    def __init__(
        self, propagator: Propagator, shared: NDArray[np.bool_], splitter: Splitter, cache: Cache, tally: Tally
    ) -> None: ...
    def run(self) -> None:
        """Raises Stopped, after which it may be called again."""
    def parts_left(self) -> list[int]:
        """For each depth, the open branch's unfinished components, or -1 if it has no open branch that may count."""
