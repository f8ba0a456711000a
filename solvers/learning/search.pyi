from ..interface import Assignment
from ..search.guidance import Guidance
from .assumptions import Assumptions

class LearningSearch:
    nodes: int
    failures: int
    restarts: int
    deepest: int
    usual_glue: float
    usual_length: float
    def __init__(
        self, assumptions: Assumptions, guidance: Guidance, indicators: dict[tuple[int, int], int]
    ) -> None: ...
    def solve(self) -> Assignment | None:
        """Under the assumptions, which have the core if there is none. It ends at its root, and keeps its clauses."""
    def simplify(self) -> bool:
        """Propagate at the root, and clear what that decides out of the clauses. False if there is no solution."""
