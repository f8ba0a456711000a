from ..core.propagator import Propagator
from .backtracking import Backtracking
from .marks import Marks

class SomethingNew(Propagator):
    def __init__(self, marks: Marks) -> None: ...

def enumerate_marking(marks: Marks, search: Backtracking) -> None: ...
