from collections.abc import Sequence

from ..core.engine import Engine

RULES: dict[str, int]

class VariableOrder:
    engine: Engine
    def __init__(self, engine: Engine) -> None: ...

class ScoredOrder(VariableOrder):
    def __init__(self, engine: Engine, rule: str, variables: Sequence[int] | None = None) -> None: ...

class ConflictHistory(ScoredOrder):
    def __init__(self, engine: Engine, variables: Sequence[int] | None = None) -> None: ...

class ValueOrder:
    engine: Engine
    def __init__(self, engine: Engine) -> None: ...

class RandomValues(ValueOrder): ...
class SavedValues(ValueOrder): ...
