from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

class ScanError(Exception): ...

def scan_rows(
    text: str, bracketed: bool, code_of: Callable[[str], int], poll: Callable[[int], None]
) -> NDArray[np.int64]: ...
