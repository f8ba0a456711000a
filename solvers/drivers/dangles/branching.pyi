from ...search.orders import VariableOrder
from .reduction import Dangles

class ResidueFirst(VariableOrder):
    completes: bool
    completions: int
    def __init__(self, dangles: Dangles, order: VariableOrder) -> None: ...
