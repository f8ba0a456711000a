from collections.abc import Sequence

from ..core.engine import Engine

class DualSearch:
    nodes: int
    def __init__(self, engine: Engine, tables: Sequence[int], blocks: str, supports: str) -> None: ...
