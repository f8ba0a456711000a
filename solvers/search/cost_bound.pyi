from ..core.engine import Engine
from ..core.propagator import Propagator

class CostBound(Propagator):
    limit: int
    """As `Cost.limit` gives it. It may rise again only once the levels that it has pruned in are left."""
    def __init__(self, engine: Engine) -> None: ...
