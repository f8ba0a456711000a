from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .engine import Engine

class Propagator:
    engine: Engine
    covers: Sequence[int]
    def __init__(self, engine: Engine, covers: Sequence[int] = ()) -> None: ...
    def run(self) -> bool:
        """Enforce the consistency; False on a wipe-out."""
    def learned(self) -> list[tuple[tuple[int, ...], NDArray[np.int32]]]:
        """The scope and allowed tuples of each relation that it has added to the network."""
    def statistics(self) -> dict[str, float]:
        """Its own counters; by default, the sums of its children's."""

class Fixpoint(Propagator):
    children: tuple[Propagator, ...]
    def __init__(self, engine: Engine, children: Iterable[Propagator]) -> None: ...
