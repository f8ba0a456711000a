from ..core.propagator import Propagator
from ..drivers.parent import Parent

class Prober(Parent):
    def __init__(self, base: Propagator, mode: str, patience: int = 0) -> None: ...
