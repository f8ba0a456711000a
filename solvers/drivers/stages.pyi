from ..core.propagator import Propagator
from .parent import Parent

class Stages(Parent):
    def __init__(self, first: Propagator, later: Propagator) -> None: ...

def settle(propagator: Propagator) -> bool:
    """Like `run`, but a wipe-out or a stop leaves the engine as it was."""
