from collections.abc import Sequence

from .matrices import Matrices
from .tightener import Tightener

class TriangleTightener(Tightener):
    def __init__(self, matrices: Matrices, ac: bool, maintain: bool, points: Sequence[int]) -> None: ...
