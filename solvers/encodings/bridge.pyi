from collections.abc import Sequence

from numpy.typing import ArrayLike

from ..core.engine import Engine
from ..core.propagator import Propagator
from ..lowering.network import Network

def companion(engine: Engine, network: Network) -> Engine:
    """An engine for the network, with this one's budget and adviser, and a seed that follows from its own."""

def restrict(engine: Engine, variable: int, values: ArrayLike) -> bool:
    """Keep only these values, which must lie within the initial domain. False if that would leave none."""

class Bridge(Propagator):
    def __init__(
        self, engine: Engine, covers: Sequence[int], propagator: Propagator, tables: Sequence[int], blame: Sequence[int]
    ) -> None:
        """`tables` and `blame` are those of the `Encoding` that the propagator works on."""
