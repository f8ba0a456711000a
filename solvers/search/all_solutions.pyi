from ..core.propagator import Propagator
from .backtracking import Backtracking
from .bookmark import Bookmark
from .marks import Marks

class SomethingNew(Propagator):
    def __init__(self, marks: Marks) -> None: ...

def enumerate_marking(marks: Marks, search: Backtracking) -> None: ...
def enumerate_from(marks: Marks, bookmark: Bookmark) -> None:
    """Go on with the bookmark's search. A stop moves the bookmark, and leaves it with the marks."""
