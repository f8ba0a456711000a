from ..core.engine import Engine
from ..core.nogoods import Nogoods
from .orders import ValueOrder

class Marks:
    searched: Nogoods
    solution_count: int
    @staticmethod
    def of(engine: Engine, shared: Marks | None = None) -> Marks:
        """The engine's marks. New ones can share those of another engine on the same network, across threads."""
    def adopt_deletions(self, other: Marks) -> None: ...
    def delete_unmarked(self) -> None: ...
    def unsettled(self) -> int:
        """How many values and tuples are left that no solution has marked."""
    def unmarked_share(self) -> float: ...

class Steering(ValueOrder):
    def __init__(self, marks: Marks) -> None: ...
