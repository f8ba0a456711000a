from ..search import LearningSearch
from .witness import Witness

class Completion:
    refutations: int
    def __init__(self, search: LearningSearch, witness: Witness) -> None: ...

class Task:
    def __init__(self, completion: Completion) -> None: ...
    def run(self) -> bool:
        """False if there is no solution. After Stopped, a later call goes on.

        Without assumptions, the values that it refutes leave the engine.
        """
