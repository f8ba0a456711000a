from collections.abc import Sequence

from .completion import Completion, Task

class RowSearch(Task):
    def __init__(self, completion: Completion, numbers: Sequence[int]) -> None:
        """For these tables. The witness is a solution, nothing is assumed, and each value left is in a solution."""
    def delete_refuted(self) -> None:
        """From the engine's live tuples."""
