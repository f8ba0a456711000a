from ..core.engine import Engine
from ..core.filters import Filter

class TabularReduction(Filter):
    def __init__(self, engine: Engine, number: int, incremental: bool) -> None: ...
