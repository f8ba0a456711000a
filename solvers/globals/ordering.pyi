from ..core.engine import Engine
from .lists import ListFilter

class ExtremumFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, largest: bool) -> None: ...

class LexFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, strict: bool) -> None: ...

class DifferenceFilter(ListFilter): ...
