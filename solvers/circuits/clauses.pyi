from ..structure.ragged import Ragged

class Clauses:
    refuted: bool
    """Propagation at the root has failed."""
    conflicts: int
    def __init__(self, variable_count: int, clauses: Ragged) -> None: ...
