from ..core.propagator import Propagator
from .parent import Parent

class Trigger(Parent):
    firings: int
    """How often the strong propagator has run."""
    def __init__(self, strong: Propagator, weak: Propagator, failures: int, share: float) -> None: ...
