from ..core.propagator import Propagator
from .matrices import Matrices

class Arcs(Propagator):
    def __init__(self, matrices: Matrices) -> None: ...
