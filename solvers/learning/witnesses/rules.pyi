from collections.abc import Sequence

from ...core.engine import Engine
from ..inequalities import Inequality
from .witness import Rule

class PairRule(Rule):
    def __init__(self, engine: Engine, number: int) -> None:
        """For a constraint whose bit matrices fit."""

class TableRule(Rule):
    def __init__(self, engine: Engine, number: int, order: Sequence[int]) -> None: ...

class SumRule(Rule):
    def __init__(self, engine: Engine, inequality: Inequality) -> None: ...

class DistinctRule(Rule):
    def __init__(self, engine: Engine, variables: Sequence[int], shifts: Sequence[int], slot_count: int) -> None: ...
