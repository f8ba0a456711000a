from ..search import LearningSearch
from .witness import Witness

class Completion:
    refutations: int
    def __init__(self, search: LearningSearch, witness: Witness) -> None: ...
