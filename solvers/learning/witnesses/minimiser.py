"""`cdcl` for `minimal`: PerTuple on a learning search, first for the values and then for the tuples.

A value or tuple that no solution has had goes through these steps until one settles it. Spreading sees all values that
one variable could take while the others stay. Mending changes one more variable for each constraint that breaks, and
gives up at a variable's second change. A search near the witness gives up after 24 failures. The full search never
does.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...core.budget import Budget
from ...core.engine import Engine
from ...interface import Refuted
from ...lowering.network import Tabulated
from ...problem.constraint import Table
from ...problem.domain import Domain
from ...problem.problem import Problem
from ...search.minimiser import Minimiser
from ...search.options import SearchOptions
from ..suitability import MOST_VALUES
from .building import Searcher, lowered, searcher_for
from .long_clauses import LongClauses
from .rows import RowSearch
from .values import ValueSearch


class ValueMinimiser(Minimiser):
    """It leaves the tuples as they are."""

    def __init__(self, engine: Engine, clauses: Sequence[Table] = ()) -> None:
        self.engine = engine
        self._clauses = clauses
        self._searcher: Searcher | None = None
        self._values: ValueSearch | None = None

    @staticmethod
    def of(problem: Problem, budget: Budget, assumed: Mapping[int, Domain]) -> ValueMinimiser | None:
        """On an engine of its own. None if the values are too many. Raises Refuted as `normalise` does."""
        parts = lowered(problem, budget, assumed)
        return (
            ValueMinimiser(Engine(parts.network, budget), parts.clauses) if parts.value_count <= MOST_VALUES else None
        )

    @property
    def nodes(self) -> int:
        return self._searcher.search.nodes if self._searcher else 0

    def run(self) -> bool:
        try:
            self._searcher = self._searcher or searcher_for(self.engine, self._clauses)
        except Refuted:
            return False
        self._values = self._values or ValueSearch(self._searcher.completion, len(self.engine.network.domains), 0)
        return self._values.run()

    def statistics(self) -> dict[str, float]:
        if self._searcher is None:
            return {}
        search, witness, completion = self._searcher
        return {"failures": search.failures, "solutions": witness.solutions, "refutations": completion.refutations}


class LearningPerTuple(ValueMinimiser):
    def __init__(self, engine: Engine, apart: bool = False) -> None:
        """If they are kept `apart`, what is left of long clauses is not in the engine but in `tuples_left`."""
        super().__init__(engine)
        self.tuples_left = self._long_clauses = LongClauses(engine) if apart else None
        self._rows: RowSearch | None = None

    def run(self) -> bool:
        if not super().run():
            return False
        assert self._searcher is not None
        if self._rows is None:
            apart = self._long_clauses.numbers if self._long_clauses else ()
            constraints = enumerate(self.engine.network.constraints)
            numbers = [number for number, each in constraints if isinstance(each, Tabulated) and number not in apart]
            self._rows = RowSearch(self._searcher.completion, numbers)
        try:
            self._rows.run()
        finally:
            self._rows.delete_refuted()
        if self._long_clauses:
            self._long_clauses.settle(self._searcher.completion)
        return True


def learning_minimiser(engine: Engine, search: SearchOptions, apart: bool = False) -> Minimiser:
    if sum([domain.size for domain in engine.network.domains]) <= MOST_VALUES:
        return LearningPerTuple(engine, apart)
    from ...search.minimal import per_tuple

    plain = per_tuple(engine, search)
    plain.handed_to = "pertuple"
    return plain
