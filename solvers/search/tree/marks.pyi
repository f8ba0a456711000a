from collections.abc import Sequence

from ...core.engine import Engine

class Marks:
    def __init__(self, engine: Engine, tables: Sequence[Sequence[int]]) -> None: ...
    def delete_the_rest(self) -> None: ...
