from ..core.engine import Engine
from .lists import ListFilter

class CircuitFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, start: int) -> None: ...
