from ..core.nogoods import Nogoods
from .backtracking import Backtracking
from .marks import Marks

class TupleSearches:
    refutations: int
    def __init__(self, marks: Marks, search: Backtracking, refuted: Nogoods) -> None: ...
    def run(self) -> bool: ...
