from collections.abc import Sequence

from ...core.propagator import Propagator
from ...search.backtracking import Backtracking

class Dangles(Propagator):
    search: Backtracking | None
    def __init__(
        self,
        inner: Propagator,
        constraints: Sequence[int],
        tables: Sequence[int],
        overlaps: Sequence[tuple[Sequence[int], Sequence[int]]],
        *,
        naive: bool,
        below_gac: bool,
    ) -> None: ...
    def residue(self) -> dict[int, list[int]]:
        """The active variables of each table that is not hidden."""
    def statistics(self) -> dict[str, float]:
        """NADL, the mean depth at which dangles appear over the number of variables; and ADPI, the mean percentage of
        the future that a node finds dangling. Each for variables and for constraints."""
