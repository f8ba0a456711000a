from collections.abc import Sequence

from ..core.engine import Engine
from ..core.propagator import Propagator

class TernaryTables(Propagator):
    def __init__(
        self,
        engine: Engine,
        constraints: Sequence[int],
        pairwise: bool = False,
        publish: bool = True,
        portable: bool = False,
    ) -> None: ...
