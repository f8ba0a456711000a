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
    at_root: bool
    """Set it when a search is about to start from its root. Its first propagation is then the event `root`."""
    by_depth: NDArray[np.int64]
    """A row for each depth: assignments, wipe-outs and revisions."""
    def __init__(self, engine: Engine) -> None: ...
    def observe(self, search: Backtracking) -> None: ...
    def skip_calls(self) -> None:
        """Leave the revisions since the last event uncounted."""
    def count_root(self) -> None:
        """Count the revisions since the last event at depth 0, where the search now is."""
    def branch(self, search: Backtracking) -> list[tuple[int, int, bool]]:
        """The open decisions: variable, value, and whether it is assigned or refuted."""
    def values(self, variable: int) -> int:
        """A bit for each value that is left."""
    def remove(self, variable: int, values: int) -> None:
        """For an engine that no search runs on. At least one value must be left."""
    def removed(self) -> dict[int, int]:
        """By variable, a bit for each value that went in the event that the listener is hearing."""
    def domains(self) -> NDArray[np.int64]:
        """For each variable: its size, a bit for each 32nd of its domain that has a value left, and its bounds.

        A domain of at most 32 values has a bit for each.
        """
    def live_count(self, constraint: int) -> int: ...
