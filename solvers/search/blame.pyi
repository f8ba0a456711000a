from collections.abc import Sequence

from ..core.engine import Engine
from .orders import ScoredOrder

MEASURES: dict[str, tuple[int, ...]]

class BlamingOrder(ScoredOrder):
    def __init__(self, engine: Engine, rule: str, variables: Sequence[int] | None = None) -> None: ...
