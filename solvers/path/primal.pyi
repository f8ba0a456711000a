from collections.abc import Sequence

from ..core.engine import Engine
from .layout import Layout
from .matrices import Matrices

class PrimalMatrices(Matrices):
    def __init__(self, engine: Engine, layout: Layout, constraints: Sequence[int]) -> None: ...
