from ..core.engine import Engine
from ..core.filters import Filter
from ..lowering.relation import Tuples

class ConflictFilter(Filter):
    def __init__(self, engine: Engine, number: int, rows: Tuples) -> None: ...
