from ..gac.constraint_queue import ConstraintQueue
from ..gac.gac2001 import Gac2001
from .blocks import Blocks

class MaxRestrictedPairwise(Gac2001):
    def __init__(self, queue: ConstraintQueue, blocks: Blocks, place: int) -> None:
        """The queue must run the filters of `blocks.tables`, in that order."""
