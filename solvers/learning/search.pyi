from .analysis import Analysis

class LearningSearch:
    nodes: int
    failures: int
    restarts: int
    deepest: int
    usual_glue: float
    usual_length: float
    def __init__(self, analysis: Analysis) -> None: ...
    def solve(self) -> bool:
        """True with the solution in the engine's domains. After a stop it goes on with what it has learned."""
