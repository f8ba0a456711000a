from collections.abc import Sequence

from ..core.engine import Engine
from .orders import ValueOrder

class Guidance:
    def __init__(self, engine: Engine) -> None: ...
    def lean(self, variables: Sequence[int], weights: Sequence[int]) -> None:
        """Prefer the values that make this sum small. At first it leans by the network's cost."""
    def follow(self, codes: Sequence[int]) -> None:
        """For the first so many variables, in place of any earlier hint. A code outside its domain says nothing."""

class GuidedValues(ValueOrder):
    def __init__(self, guidance: Guidance, order: ValueOrder) -> None:
        """The order chooses where the guidance says nothing."""
