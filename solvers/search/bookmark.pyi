from .backtracking import Backtracking

class Bookmark:
    search: Backtracking
    def __init__(self, search: Backtracking) -> None: ...
    def place(self) -> None:
        """The search has stopped, and is at its base."""
    def resume(self) -> bool:
        """Remove the values that it had ruled out. False if nothing is left."""
    def drop(self) -> None: ...
