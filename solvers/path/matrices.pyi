from ..core.engine import Engine
from .layout import Layout

class Matrices:
    layout: Layout
    def __init__(self, engine: Engine, layout: Layout) -> None: ...
