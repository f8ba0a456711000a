"""`components` as a solver of the registry."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ..core.engine import Engine
from ..core.propagator import Propagator
from ..gac.default import default_propagator
from ..interface import Assignment
from ..problem.problem import Problem
from ..search.asking import Blame, EngineSolver, Question
from ..search.options import SearchOptions
from ..search.solver import TreeSearch
from .counter import Counter, CounterOptions, Search
from .formula import Formula

if TYPE_CHECKING:
    from .circuit import Circuit


class ComponentSolver(EngineSolver):
    """It counts and compiles, and leaves the rest to plain search.

    A bound on the cost ties all the components together, so a count under one goes there too.
    """

    def __init__(self, engine: Engine, search: SearchOptions, **options: Any) -> None:
        super().__init__(engine)
        self._search_options, self._options = search, CounterOptions(**options)
        self._workers: list[Search | TreeSearch] = []
        self._counting: Counter | TreeSearch | None = None
        self._plain: TreeSearch | None = None

    def _searcher(self) -> TreeSearch:
        """Built late, since a count has no use for its propagators."""
        if self._plain is None:
            every = range(len(self.engine.network.constraints))
            self._plain = TreeSearch(default_propagator(self.engine, every), self._search_options)
            self._workers.append(self._plain)
        return self._plain.serving(self)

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
        self._leave_solution()
        if self.bound is not None:
            self.handed_to, self._counting = "ct", self._searcher()
        else:
            self._counting = Counter(self._formula(), over, self._options, self.engine)
            self._workers.append(self._counting)
        return self._counting.count()

    def compile(self, problem: Problem, over: Sequence[int] | None = None, narrowed: bool = False) -> Circuit:
        """The engine's network is that of the problem, unless assumptions have `narrowed` it."""
        from .compiling import Compiler

        compiler = Compiler(problem, self._formula(), over, self._options, self.engine)
        self._workers.append(compiler)
        return compiler.circuit(narrowed)

    def _formula(self) -> Formula:
        return Formula(self.engine.network, self.engine.budget)

    def solutions(self) -> Iterator[Assignment]:
        return self._searcher().solutions()

    def _answer(self, question: Question) -> list[int] | Blame:
        return self._searcher().answer_for(question)

    def _leave_solution(self) -> None:
        if self._plain:
            self._plain.search.return_to_base()

    def _forget(self) -> None:
        self._plain = None


def propagator(engine: Engine, constraints: Sequence[int], **_: Any) -> Propagator:
    return default_propagator(engine, constraints)
