from .reasons import Reasons

class Analysis:
    def __init__(self, reasons: Reasons) -> None: ...
