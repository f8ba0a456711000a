from collections.abc import Sequence

from ..core.engine import Engine
from ..core.propagator import Propagator
from ..structure import Ragged
from .dual_search import DualSearch

class RelationalConsistency(Propagator):
    search: DualSearch
    combination_count: int
    def __init__(
        self,
        engine: Engine,
        tables: Sequence[int],
        combinations: Ragged,
        *,
        exhaustive: bool = False,
        blocks: str = "none",
        supports: str = "none",
        centred: bool = False,
    ) -> None:
        """A combination lists places in `tables`. `blocks` is none, root or all; `supports` is none, one or all."""
    def run_or_resume(self) -> bool:
        """Like `run`, but after a stop it goes on from the very node. For use at one level, which is never left."""
