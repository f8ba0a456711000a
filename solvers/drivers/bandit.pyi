from collections.abc import Iterable

from ..core.engine import Engine
from ..core.propagator import Propagator
from .parent import Parent

class Bandit(Parent):
    def __init__(self, engine: Engine, children: Iterable[Propagator], exploration: float) -> None: ...
    def tally(self) -> list[int]:
        """For each child, the finished subtrees at whose top it ran."""
