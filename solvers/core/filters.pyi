from collections.abc import Iterable

from .engine import Engine
from .propagator import Propagator

class Filter:
    number: int
    subjects: tuple[int, ...]
    costly: bool
    def __init__(
        self, engine: Engine, number: int, reads_table: bool = False, scope: tuple[int, ...] | None = None
    ) -> None: ...

class FilterQueue(Propagator):
    filters: tuple[Filter, ...]
    def __init__(self, engine: Engine, filters: Iterable[Filter]) -> None: ...
