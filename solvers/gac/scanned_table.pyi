import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..lowering.relation import Relation
from .compact_table import CompactTable

class ScannedTable(CompactTable):
    def __init__(
        self, engine: Engine, number: int, known: dict[Relation, NDArray[np.uint64]], portable: bool = False
    ) -> None: ...
