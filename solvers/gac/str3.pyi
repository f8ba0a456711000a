from ..core.engine import Engine
from ..core.filters import Filter

class Str3(Filter):
    def __init__(self, engine: Engine, number: int) -> None: ...
