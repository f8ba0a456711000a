from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..core.filters import Filter
from ..lowering.relation import Relation

class HiddenLinkFilter(Filter):
    def __init__(self, engine: Engine, number: int, relation: Relation, positions: Sequence[int]) -> None: ...

class AgreementFilter(Filter):
    def __init__(self, engine: Engine, number: int, keys: Sequence[NDArray[np.int32]], key_count: int) -> None: ...
