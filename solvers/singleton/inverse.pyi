from collections.abc import Sequence

from ..core.propagator import Propagator

class InverseConsistency(Propagator):
    def __init__(self, base: Propagator, neighbourhoods: Sequence[tuple[int, Sequence[int], Propagator]]) -> None:
        """A neighbourhood is a variable, it and its neighbours, and a propagator for the constraints among those."""
