from collections.abc import Iterable, Sequence

from ..core.filters import Filter
from .clauses import Clauses
from .sums import Sums

class Propagation:
    filters: tuple[Filter, ...]
    def __init__(self, clauses: Clauses, sums: Sums, binary: Sequence[int], filters: Iterable[Filter]) -> None:
        """`binary` are the constraints whose bit matrices fit."""
