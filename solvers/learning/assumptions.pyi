from collections.abc import Sequence

from ..interface import Literal
from .analysis import Analysis

class Assumptions:
    core: list[int]
    """After a search that found nothing: places among the assumptions, and -1 for the tentative limit."""
    guard: int
    guard_limit: int
    def __init__(self, analysis: Analysis, costed: bool, scale: int = 0, offset: int = 0) -> None:
        """With a cost, the first two sums are on it, the second under the history's first Boolean.

        With a scale, the next two are the same for the `Relaxation` that it and the offset are from.
        """
    def tighten(self, limit: int) -> None: ...
    def assume(self, assumptions: Sequence[Literal], tentative_limit: int | None, extensible: bool = False) -> None:
        """For the searches from now on. The limits are those of `Cost.limit`.

        If it is `extensible`, a kernel may add one more for each variable.
        """
