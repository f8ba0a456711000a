from collections.abc import Sequence

from ..core.engine import Engine
from ..lowering.relation import Tuples
from ..problem.domain import Domain

class Residuals:
    def __init__(self, engine: Engine) -> None: ...

class Residual:
    def __init__(self, owner: Residuals, scope: Sequence[int], consistent: bool = False) -> None: ...

class DistinctResidual(Residual): ...

class TallyResidual(Residual):
    def __init__(
        self,
        owner: Residuals,
        scope: Sequence[int],
        variables: Sequence[int],
        item_count: int,
        classes: Sequence[Domain] | None = None,
    ) -> None: ...

class LookupResidual(Residual):
    def __init__(self, owner: Residuals, scope: Sequence[int], variables: Sequence[int], start: int) -> None: ...

class SumResidual(Residual):
    def __init__(
        self,
        owner: Residuals,
        scope: Sequence[int],
        coefficients: Sequence[int],
        lowest: int,
        highest: int,
        differs: bool,
    ) -> None: ...

class TableResidual(Residual):
    def __init__(
        self, owner: Residuals, scope: Sequence[int], rows: Tuples, supports: bool, starred: bool = False
    ) -> None: ...
