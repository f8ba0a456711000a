from .analysis import Analysis

class LearningSearch:
    nodes: int
    failures: int
    restarts: int
    deepest: int
    def __init__(self, analysis: Analysis) -> None: ...
    def solve(self) -> bool:
        """True with the solution in the engine's domains. A search that was stopped goes on with what it has learned."""
