from ..core.engine import Engine
from .lists import ListFilter

class ElementFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, start: int) -> None: ...

class ChannelFilter(ListFilter):
    def __init__(self, engine: Engine, number: int, length: int, first_start: int, second_start: int) -> None: ...
