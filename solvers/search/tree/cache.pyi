from ...core.engine import Engine

class Cache:
    stored: int
    hits: int
    evictions: int
    def __init__(self, engine: Engine, widest_separator: int, byte_limit: int) -> None: ...
