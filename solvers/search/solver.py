"""The plain way to solve and count: search under a propagator."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..core.budget import Stopped
from ..core.propagator import Propagator
from ..interface import Assignment as Assignment
from ..interface import Solver as Solver
from .asking import Blame, EngineSolver, Question
from .backtracking import Backtracking
from .domains import impose, integers
from .options import SearchOptions

if TYPE_CHECKING:
    from .bookmark import Bookmark
    from .cost_bound import CostBound


class TreeSearch(EngineSolver):
    """Questions with assumptions go to a second search, in a level and with nogoods of its own."""

    def __init__(self, propagator: Propagator, options: SearchOptions) -> None:
        super().__init__(propagator.engine)
        self.search: Backtracking = options.backtracking(propagator)
        self._propagator = propagator
        self._options = options
        self._free_choices = 1
        self._guided = False
        self._cost_bound: CostBound | None = None
        self._assuming: Bookmark | None = None
        self._paused: Question | None = None

    @property
    def searches(self) -> list[Backtracking]:
        return [self.search, self._assuming.search] if self._assuming else [self.search]

    @property
    def nodes(self) -> int:
        return sum(search.nodes for search in self.searches)

    @property
    def counted(self) -> int:
        return self.search.solutions * self._free_choices

    def solutions(self) -> Iterator[Assignment]:
        self._limit(self.search, self.bound)
        while self.search.next_solution():
            yield self.engine.first_values()

    def count(self) -> int:
        self._leave_solution()
        network = self.engine.network
        constrained = {variable for scope in network.scopes for variable in scope}
        if network.cost and self.bound is not None:
            constrained.update(network.cost.variables)
        sizes = self.engine.sizes().tolist()
        self._free_choices = math.prod(size for variable, size in enumerate(sizes) if variable not in constrained)
        if self._free_choices > 1:
            self.search = self._options.backtracking(self.search.propagator, sorted(constrained))
        self._limit(self.search, self.bound)
        self.search.exhaust()
        return self.counted

    def _limit(self, search: Backtracking, bound: int | None) -> None:
        cost = self.engine.network.cost
        if cost and self._cost_bound is None and bound is not None:
            from .cost_bound import CostBound

            self._cost_bound = CostBound(self.engine)
        if cost and self._cost_bound:
            self._cost_bound.limit = cost.limit(bound)
            search.bound = self._cost_bound

    def serving(self, owner: EngineSolver) -> TreeSearch:
        """Take on the bound and the hints of a solver that hands its job to this one."""
        self.bound, self.guidance = owner.bound, owner.guidance
        return self

    def answer_for(self, question: Question) -> list[int] | Blame:
        """For the solver that it is serving, which closes the levels that it leaves open."""
        self.guide()
        return self._answer(question)

    def _follow(self, codes: Sequence[int]) -> None:
        super()._follow(codes)
        self.guide()

    def guide(self) -> None:
        """Put hints and the objective before the value order, as the first question with either does."""
        if not self._guided:
            from .guidance import GuidedValues

            self.search.values = GuidedValues(self.guidance, self.search.values)
            self._guided = True

    def _leave_solution(self) -> None:
        self.search.return_to_base()

    def _forget(self) -> None:
        self.search.abandon()
        self._paused = None

    def _answer(self, question: Question) -> list[int] | Blame:
        if self.engine.network.cost:
            self.guide()
        self._limit(self.search, self.bound)
        if question:
            return self._assume(question) if self.search.settle() else Blame()
        if not self.search.next_solution():
            return Blame()
        found = integers(self.engine)
        self.search.return_to_base()
        return found

    def _assume(self, question: Question) -> list[int] | Blame:
        if self._assuming is None:
            from .bookmark import Bookmark

            self._assuming = Bookmark(self._options.backtracking(self.search.propagator, like=self.search))
        bookmark, search = self._assuming, self._assuming.search
        search.follow(self.search)
        if question != self._paused:
            search.abandon()
            bookmark.drop()
        self._paused = None
        self._limit(search, min((each for each in (self.bound, question.below) if each is not None), default=None))
        self.engine.push()
        if not (impose(self.engine, question.literals) and bookmark.resume()):
            return Blame.whole(question)
        try:
            found = search.next_solution()
        except Stopped:
            bookmark.place()
            self._paused = question
            raise
        values = integers(self.engine) if found else None
        search.abandon()
        return Blame.whole(question) if values is None else values

    def statistics(self) -> dict[str, float]:
        searches = self.searches
        return {
            **self._propagator.statistics(),
            "failures": sum(search.failures for search in searches),
            "restarts": sum(search.restarts for search in searches),
            "deepest": max(search.deepest for search in searches),
        }
