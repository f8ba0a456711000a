from ..core.engine import Engine

class History:
    def __init__(self, engine: Engine, booleans: int = 0) -> None:
        """It has so many Boolean variables of its own, after the engine's."""
