from .matrices import Matrices
from .tightener import Tightener

class Pc8(Tightener):
    def __init__(self, matrices: Matrices, ac: bool, maintain: bool, flag: bool, ordering: bool) -> None: ...
