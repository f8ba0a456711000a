from ..core.engine import Engine
from ..core.filters import Filter

class TupleCheck(Filter):
    def __init__(self, engine: Engine, number: int, forward: bool) -> None: ...

class PartnerCheck(Filter):
    def __init__(self, engine: Engine, number: int) -> None: ...

class ProjectionCheck(Filter):
    def __init__(self, engine: Engine, number: int) -> None: ...
