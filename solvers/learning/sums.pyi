from collections.abc import Sequence

from .history import History
from .inequalities import Inequality

class Sums:
    def __init__(self, history: History, inequalities: Sequence[Inequality]) -> None: ...
