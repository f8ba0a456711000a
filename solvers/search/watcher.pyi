from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from .backtracking import Backtracking, Observer

class Watcher(Observer):
    """Other threads may set its attributes at any time, but may call its methods only while the search waits."""

    listener: Callable[[str, bool, int, int, int, int, str | None], None]
    """Takes the event, whether it was an assignment, the depth, variable, value and culprit, and the breakpoint hit."""
    wanted: bool
    """Call the listener at every event."""
    break_depth: int
    break_variable: int
    """-1 for none, like `break_depth`."""
    break_wipe_out: bool
    by_depth: NDArray[np.int64]
    """A row for each depth: assignments, wipe-outs and revisions."""
    def __init__(self, engine: Engine) -> None: ...
    def observe(self, search: Backtracking) -> None: ...
    def skip_calls(self) -> None:
        """Leave the revisions since the last event uncounted."""
    def count_root(self) -> None:
        """Count the revisions since the last event at depth 0, where the search now is."""
    def domains(self) -> NDArray[np.int64]:
        """For each variable: its size, a bit for each 32nd of its domain that has a value left, and its bounds.

        A domain of at most 32 values has a bit for each.
        """
    def live_count(self, constraint: int) -> int: ...
