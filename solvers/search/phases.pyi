from collections.abc import Sequence

from ..problem.annotations import Phase
from .orders import ScoredOrder, ValueOrder, VariableOrder

class PhasedVariables(VariableOrder):
    def __init__(self, phases: Sequence[Phase], rest: ScoredOrder) -> None: ...

class PhasedValues(ValueOrder):
    def __init__(self, phases: Sequence[Phase], rest: ValueOrder) -> None: ...
