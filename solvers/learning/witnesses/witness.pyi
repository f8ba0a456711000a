from collections.abc import Iterable

from ...core.engine import Engine
from ..clauses import Clauses

class Rule:
    variables: tuple[int, ...]
    def __init__(self, engine: Engine, variables: Iterable[int]) -> None: ...

class Witness:
    solutions: int
    def __init__(self, clauses: Clauses, rules: Iterable[Rule]) -> None:
        """It copies the clauses as they are now. With the rules, they must say all that the problem does."""
