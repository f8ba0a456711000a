from collections.abc import Sequence

from ..core.engine import Engine
from ..structure import Subscopes

class Blocks:
    tables: tuple[int, ...]
    block_count: int
    def __init__(self, engine: Engine, tables: Sequence[int], links: Subscopes) -> None:
        """The links name tables by their places in `tables`."""
