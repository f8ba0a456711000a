from ..core.engine import Engine
from ..core.filters import Filter

class Gac2001(Filter):
    def __init__(self, engine: Engine, number: int) -> None: ...
