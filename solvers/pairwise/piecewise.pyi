from ..core.engine import Engine
from ..core.propagator import Propagator
from .blocks import Blocks

class PiecewiseConsistency(Propagator):
    def __init__(self, engine: Engine, blocks: Blocks) -> None: ...
