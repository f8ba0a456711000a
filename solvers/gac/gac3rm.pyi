from ..core.engine import Engine
from ..core.filters import Filter

class Gac3rm(Filter):
    def __init__(self, engine: Engine, number: int) -> None: ...
