from collections.abc import Iterable

from ..core.engine import Engine
from ..core.filters import Filter
from ..core.propagator import Propagator

class LookAhead(Propagator):
    def __init__(self, engine: Engine, filters: Iterable[Filter], past: bool = False, repeat: bool = False) -> None: ...
