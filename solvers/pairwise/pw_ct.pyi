from collections.abc import Sequence

from ..core.engine import Engine
from ..core.propagator import Propagator

class PairwisePasses(Propagator):
    def __init__(
        self,
        engine: Engine,
        gac: Propagator,
        numbers: Sequence[int],
        overlaps: Sequence[tuple[Sequence[int], Sequence[int]]],
        portable: bool = False,
    ) -> None: ...
