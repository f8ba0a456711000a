"""`dangles` as a propagator and as a solver."""

from __future__ import annotations

from collections.abc import Sequence

from ...catalogue.registry import build_propagator, resolve
from ...catalogue.spec import Spec
from ...core.engine import Engine
from ...core.filters import FilterQueue
from ...core.propagator import Fixpoint
from ...gac.default import table_filter
from ...lowering.network import Tabulated
from ...search.options import SearchOptions
from ...search.solver import TreeSearch
from ...structure import TooLarge, subscopes
from .branching import ResidueFirst
from .counting import DangleCounter
from .reduction import Dangles

MOST_OVERLAPS = 200_000
OVERLAP_WORK = 10**9


def _overlaps(engine: Engine, tables: list[int]) -> list[tuple[Sequence[int], Sequence[int]]]:
    """From the full dual graph: a minimal one comes apart as tables are hidden. Leaving any out only hides less."""
    network = engine.network
    places = [place for place, number in enumerate(tables) if network.relation(number).masks_fit]
    scopes = [network.scopes[tables[place]] for place in places]
    try:
        found = subscopes(scopes, trivial=False, max_count=MOST_OVERLAPS, max_work=OVERLAP_WORK, budget=engine.budget)
    except TooLarge:
        return []
    return [(variables, [places[member] for member in members]) for variables, members in found]


def propagator(engine: Engine, constraints: Sequence[int], algorithm: Spec, hide: str) -> Dangles:
    network = engine.network
    entry = resolve(algorithm)[0]
    tables = [number for number in constraints if isinstance(network.constraints[number], Tabulated)]
    overlaps = [] if hide == "naive" else _overlaps(engine, tables)
    # These will lose tuples, which the algorithm may not notice.
    joined = {tables[member] for _, members in overlaps for member in members}
    rest = [number for number in constraints if number not in joined] if entry.name == "ct" else constraints
    inner = build_propagator(algorithm, engine, rest)
    if joined:
        inner = Fixpoint(engine, [FilterQueue(engine, [table_filter(engine, each) for each in sorted(joined)]), inner])
    return Dangles(inner, constraints, tables, overlaps, naive=hide == "naive", below_gac=not entry.gac)


class DangleSearch(TreeSearch):
    def __init__(self, engine: Engine, search: SearchOptions, algorithm: Spec, hide: str) -> None:
        self.dangles = propagator(engine, range(len(engine.network.constraints)), algorithm, hide)
        super().__init__(self.dangles, search)
        self.dangles.search = self.search
        self._order = self.search.variables = ResidueFirst(self.dangles, self.search.variables)
        self._gac = resolve(algorithm)[0].gac
        self._counter: DangleCounter | None = None

    @property
    def nodes(self) -> int:
        return super().nodes - self._order.completions

    @property
    def counted(self) -> int:
        return self._counter.counted if self._counter else super().counted if self.bound is not None else 0

    def count(self) -> int:
        self._leave_solution()
        if self.bound is not None:
            # The cost ties the dangles together.
            return super().count()
        self._order.completes = False
        self._counter = DangleCounter(self.dangles, self._gac)
        self._counter.exhaust(self.search)
        return self.counted
