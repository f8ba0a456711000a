from collections.abc import Sequence

from ..core.engine import Engine
from .lists import ListFilter

class VarietyFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, excepted: Sequence[int]) -> None: ...
