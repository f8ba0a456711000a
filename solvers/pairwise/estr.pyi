from ..gac.constraint_queue import ConstraintQueue
from ..gac.tabular_reduction import TabularReduction
from .blocks import Blocks

class ExtendedReduction(TabularReduction):
    def __init__(self, queue: ConstraintQueue, blocks: Blocks, place: int, incremental: bool, weak: bool) -> None:
        """The queue must run the filters of `blocks.tables`, in that order."""
