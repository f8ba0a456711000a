from collections.abc import Iterable

from ..core.engine import Engine
from ..interface import Assignment, Literal

def integers(engine: Engine, indexes: Assignment | None = None) -> list[int]:
    """What the indexes stand for, or else the lowest that each variable has left."""

def least_cost(engine: Engine) -> int:
    """With each term at the cheap end of its domain. The network must have a cost."""

def impose(engine: Engine, assumptions: Iterable[Literal]) -> bool:
    """False where that would empty a domain."""

def bounds_of(engine: Engine, variables: Iterable[int]) -> list[tuple[int, int]]: ...
def still_possible(engine: Engine, literals: Iterable[Literal]) -> list[Literal]:
    """Those that have a value left."""

def copy_domains(source: Engine, target: Engine) -> bool:
    """Remove from the target what the source has lost, on the variables that both have. False where none is left."""

def random_seed(engine: Engine) -> int:
    """From the engine's seeded sequence."""

class Foothold:
    """Tells whether a level of the engine has been left."""

    def __init__(self, engine: Engine) -> None: ...
    def place(self) -> None:
        """In the current level."""
    @property
    def lost(self) -> bool: ...
