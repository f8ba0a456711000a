from collections.abc import Sequence

from ..core.filters import Filter
from .history import History

class Relevance:
    def __init__(self, history: History, filters: Sequence[Filter]) -> None: ...
