from .matrices import Matrices
from .tightener import Tightener

class Scdc1(Tightener):
    def __init__(self, matrices: Matrices, maintain: bool) -> None: ...

class Sdc2(Scdc1): ...
