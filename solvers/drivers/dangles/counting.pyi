from ...search.backtracking import Backtracking
from .reduction import Dangles

class DangleCounter:
    counted: int
    def __init__(self, dangles: Dangles, gac: bool) -> None: ...
    def exhaust(self, search: Backtracking) -> None: ...
