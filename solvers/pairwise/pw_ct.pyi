from collections.abc import Sequence

from ..core.engine import Engine
from ..core.propagator import Propagator

def pairwise_compact_table(engine: Engine, constraints: Sequence[int], dual: str = "minimal") -> Propagator: ...
