from collections.abc import Iterable

from ..core.engine import Engine
from ..core.propagator import Propagator

class Parent(Propagator):
    children: tuple[Propagator, ...]
    def __init__(self, engine: Engine, children: Iterable[Propagator]) -> None: ...
