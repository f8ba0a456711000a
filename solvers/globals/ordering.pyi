from ..core.engine import Engine
from .lists import ListFilter

class ExtremumFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, largest: bool) -> None: ...

class LexFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, strict: bool) -> None: ...

class DifferenceFilter(ListFilter): ...

class ExtremumIndexFilter(ExtremumFilter):
    def __init__(self, engine: Engine, number: int, largest: bool, tie: int, start: int) -> None:
        """`tie` is 1 if the first of equal items wins, -1 if the last, and 0 if any."""
