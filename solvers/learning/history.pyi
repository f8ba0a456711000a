from ..core.engine import Engine

class History:
    def __init__(self, engine: Engine) -> None: ...
