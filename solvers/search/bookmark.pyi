from .backtracking import Backtracking

class Bookmark:
    def __init__(self, search: Backtracking) -> None: ...
