"""The two search-based ways to the minimal network. On one engine they share their marks, so they can take turns.

Until a first solution is known they do the same search, and record its nogoods in one store. Where they have been, no
solution holds anything unmarked. Once that is 1% of the tree, PerTuple's later searches take on the store and AllSol's
bookmark, which costs each of them a pass over all domains.
"""

from __future__ import annotations

from collections.abc import Iterable

from ..core.nogoods import Nogoods
from ..core.propagator import Fixpoint, Propagator
from .all_solutions import SomethingNew, enumerate_from, enumerate_marking
from .bookmark import Bookmark
from .marks import Marks, Steering
from .minimiser import Minimiser
from .options import SearchOptions
from .per_tuple import TupleSearches


class _Marking(Minimiser):
    def __init__(self, marks: Marks, parts: list[Propagator], options: SearchOptions, nogoods: Nogoods | None) -> None:
        self.engine = parts[0].engine
        self.marks = marks
        self.search = options.backtracking(Fixpoint(self.engine, parts), nogoods=nogoods)
        self.search.values = Steering(marks)

    @property
    def nodes(self) -> int:
        return self.search.nodes

    def statistics(self) -> dict[str, float]:
        return {
            "failures": self.search.failures,
            "solutions": self.marks.solution_count,
            "unmarked_share": self.marks.unmarked_share(),
        }


class PerTuple(_Marking):
    def __init__(self, propagator: Propagator, options: SearchOptions) -> None:
        refuted = Nogoods(propagator.engine)
        super().__init__(Marks.of(propagator.engine), [propagator, refuted], options, None)
        self._searches = TupleSearches(self.marks, self.search, refuted)

    def run(self) -> bool:
        return self._searches.run()

    def statistics(self) -> dict[str, float]:
        return {**super().statistics(), "refutations": self._searches.refutations}


class AllSol(_Marking):
    def __init__(self, propagator: Propagator, options: SearchOptions) -> None:
        marks = Marks.of(propagator.engine)
        super().__init__(marks, [propagator, SomethingNew(marks)], options, marks.searched)
        # PerTuple's weights are a good start, but the blame of `SomethingNew` would mislead PerTuple in return.
        self.search.variables.detach_weights()
        self._bookmark = Bookmark(self.search)

    def run(self) -> bool:
        enumerate_from(self.marks, self._bookmark)
        if self.marks.solution_count:
            self.marks.delete_unmarked()
        return self.marks.solution_count > 0

    def enumerate_part(self, decisions: Iterable[tuple[int, int]]) -> None:
        """Mark the solutions that agree with some assignments. Nothing is deleted."""
        self.engine.push()
        try:
            if all(self.engine.assign(variable, value) for variable, value in decisions):
                enumerate_marking(self.marks, self.search)
        finally:
            self.search.abandon()
            self.engine.pop()
