from collections.abc import Sequence

from ..core.engine import Engine

RULES: dict[str, int]

class VariableOrder:
    engine: Engine
    def __init__(self, engine: Engine) -> None: ...
    def detach_weights(self) -> None:
        """Go on with a copy of the engine's weights, so that other searches do not see this one's failures."""

class ScoredOrder(VariableOrder):
    def __init__(self, engine: Engine, rule: str, variables: Sequence[int] | None = None) -> None: ...

class ConflictHistory(ScoredOrder):
    def __init__(self, engine: Engine, variables: Sequence[int] | None = None) -> None: ...

class ValueOrder:
    engine: Engine
    def __init__(self, engine: Engine) -> None: ...

class RandomValues(ValueOrder): ...
class SavedValues(ValueOrder): ...
