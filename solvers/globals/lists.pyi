from ..core.engine import Engine
from ..core.filters import Filter

class ListFilter(Filter):
    def __init__(self, engine: Engine, number: int) -> None: ...
