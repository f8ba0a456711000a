from ..core.engine import Engine
from .lists import ListFilter

WIDEST_RESULT: int
"""The result's highest integer must be less than this above its lowest."""

class WordElement(ListFilter):
    def __init__(self, engine: Engine, number: int, start: int) -> None: ...
