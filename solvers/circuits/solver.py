"""`components` as a solver of the registry."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..core.engine import Engine
from ..core.propagator import Propagator
from ..gac.default import default_propagator
from ..search.options import SearchOptions
from ..search.solver import TreeSearch
from .counter import Counter, CounterOptions
from .formula import Formula


class ComponentSolver(TreeSearch):
    """Only its count is its own. A bound on the cost ties all components together, and goes to plain search too."""

    def __init__(self, engine: Engine, search: SearchOptions, **options: Any) -> None:
        super().__init__(default_propagator(engine, range(len(engine.network.constraints))), search)
        self._counter_options = CounterOptions(**options)
        self._counter: Counter | None = None

    @property
    def nodes(self) -> int:
        return super().nodes + (self._counter.nodes if self._counter else 0)

    @property
    def counted(self) -> int:
        return self._counter.counted if self._counter else super().counted

    def count(self) -> int:
        self._counter = None
        if self.bound is not None:
            self.handed_to = "ct"
            return super().count()
        self._leave_solution()
        formula = Formula(self.engine.network, self.engine.budget)
        self._counter = Counter(formula, None, self._counter_options, self.engine)
        return self._counter.count()

    def statistics(self) -> dict[str, float]:
        return self._counter.statistics() if self._counter else super().statistics()


def propagator(engine: Engine, constraints: Sequence[int], **_: Any) -> Propagator:
    return default_propagator(engine, constraints)
