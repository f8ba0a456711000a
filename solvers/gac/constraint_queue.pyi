from collections.abc import Iterable

from ..core.engine import Engine
from ..core.filters import Filter
from ..core.propagator import Propagator

class ConstraintQueue(Propagator):
    def __init__(self, engine: Engine, order: str = "fifo") -> None: ...
    def running(self, filters: Iterable[Filter]) -> ConstraintQueue:
        """Give it its filters, once. They come second because they may need to know their queue."""
