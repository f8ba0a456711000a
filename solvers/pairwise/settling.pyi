from ..core.engine import Engine

class Settler:
    def __init__(self, engine: Engine, longest: int, most_tuples: int, most_signatures: int, portable: bool) -> None:
        """Room for the longest table, and for the most tuples and direct keys of any one subscope."""
