"""`components` as a solver of the registry."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..core.engine import Engine
from ..core.propagator import Propagator
from ..gac.default import default_propagator
from ..interface import Answer, Assignment, Literal, Solver
from ..problem.problem import Problem
from ..search.options import SearchOptions
from ..search.solver import TreeSearch
from .counter import Counter, CounterOptions, Search
from .formula import Formula

if TYPE_CHECKING:
    from .circuit import Circuit


class ComponentSolver(Solver):
    """It counts and compiles, and leaves the rest to plain search.

    So it does with a count under a bound on the cost, which ties all the components together.
    """

    def __init__(self, engine: Engine, search: SearchOptions, **options: Any) -> None:
        self._engine, self._search_options, self._options = engine, search, CounterOptions(**options)
        self._workers: list[Search | TreeSearch] = []
        self._counting: Counter | TreeSearch | None = None
        self._bounded = False

    @cached_property
    def _plain(self) -> TreeSearch:
        plain = TreeSearch(propagator(self._engine, range(len(self._engine.network.constraints))), self._search_options)
        self._workers.append(plain)
        return plain

    @property
    def nodes(self) -> int:
        return sum(worker.nodes for worker in self._workers)

    @property
    def counted(self) -> int:
        return self._counting.counted if self._counting else 0

    def statistics(self) -> dict[str, float]:
        return self._workers[-1].statistics() if self._workers else {}

    def count(self, over: Sequence[int] | None = None) -> int:
        """Of the solutions, or of their distinct assignments to some variables."""
        if self._bounded:
            self.handed_to, self._counting = "ct", self._plain
        else:
            self._counting = Counter(self._formula(), over, self._options, self._engine)
            self._workers.append(self._counting)
        return self._counting.count()

    def compile(self, problem: Problem, over: Sequence[int] | None = None, narrowed: bool = False) -> Circuit:
        """The engine's network is that of the problem, unless assumptions have `narrowed` it."""
        from .compiling import Compiler

        compiler = Compiler(problem, self._formula(), over, self._options, self._engine)
        self._workers.append(compiler)
        return compiler.circuit(narrowed)

    def _formula(self) -> Formula:
        if "_plain" in vars(self):
            self._plain.search.return_to_base()
        return Formula(self._engine.network, self._engine.budget)

    def solutions(self) -> Iterator[Assignment]:
        return self._plain.solutions()

    def ask(self, assumptions: Sequence[Literal] = ()) -> Answer:
        answer = self._plain.ask(assumptions)
        self.least_cost = self._plain.least_cost
        return answer

    def tighten(self, bound: int) -> None:
        self._plain.tighten(bound)
        self._bounded = True

    def hint(self, solution: Sequence[int]) -> None:
        self._plain.hint(solution)


def propagator(engine: Engine, constraints: Sequence[int], **_: Any) -> Propagator:
    return default_propagator(engine, constraints)
