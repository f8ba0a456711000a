from collections.abc import Sequence

from .matrices import Matrices
from .triangles import TriangleTightener

class SigmaPpc(TriangleTightener): ...

class SupportedSigmaPpc(SigmaPpc):
    def __init__(self, matrices: Matrices, ac: bool, maintain: bool, points: Sequence[int], shared: bool) -> None: ...
