from ..core.propagator import Propagator
from .bit_matrices import BitMatrices

def suits_bundles(matrices: BitMatrices) -> bool: ...

class BundledArcs(Propagator):
    def __init__(self, matrices: BitMatrices, portable: bool = False) -> None: ...
