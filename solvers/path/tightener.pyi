from ..core.propagator import Propagator
from .matrices import Matrices

class Tightener(Propagator):
    carried: tuple[Propagator, ...]
    """What a driver must go on calling, if it stops calling this, for the tightened relations to stay in force."""
    def __init__(self, matrices: Matrices, ac: bool = True, maintain: bool = False) -> None: ...
