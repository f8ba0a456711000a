"""`btd` and `witness-btd` for `solve` and `count`.

Every job starts by looking for one solution. Under dom/wdeg that search restarts, moves its root to the cluster with
the most failures and, if it is still stuck, gives a third of its failures to plain search. `restarts=none` turns all
three off.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ...catalogue.registry import build_propagator
from ...catalogue.spec import Spec
from ...core.budget import Stopped
from ...core.engine import Engine
from ...core.propagator import Propagator
from ...structure import TooLarge
from ..asking import Blame, EngineSolver, Question
from ..bookmark import Bookmark
from ..domains import impose, integers
from ..options import SearchOptions
from ..solver import Assignment, Solver, TreeSearch
from .walk import TreeOptions, Walk, tree_for


class TreeSolver(EngineSolver):
    """Goods and nogoods hold under one set of assumptions only, so such questions have a walk of their own.

    A bound on the cost ties all clusters together, and goes to plain search.
    """

    def __init__(self, engine: Engine, search: SearchOptions, options: TreeOptions) -> None:
        super().__init__(engine)
        self._propagator = build_propagator(options.algorithm, engine)
        self._search = search.validated()
        self._options = options
        self._root_search = SearchOptions(order="lex").backtracking(self._propagator, variables=())
        self._walk: Walk | None = None
        self._assuming: tuple[Walk, Bookmark] | None = None
        self._paused: Question | None = None
        self._plain: TreeSearch | None = None
        self._spent: list[Walk | TreeSearch] = []
        self._counted = 0

    def _new_walk(self, exhaustive: bool) -> Walk | None:
        """Decompose what the first propagation has left open. None if the job has gone to plain search."""
        if self._plain is None and self.bound is None:
            with suppress(TooLarge):
                tree = tree_for(self._propagator, self._options, exhaustive)
                return Walk(self._propagator, tree, self._search, self._options, self.guidance)
        self._hand_over()
        return None

    def _hand_over(self) -> TreeSearch:
        self._plain = self._plain or TreeSearch(self._propagator, self._search)
        self.handed_to = str(self._options.algorithm)
        return self._plain.serving(self)

    def _prepare(self, exhaustive: bool) -> None:
        """With neither a walk nor a plain search afterwards, it has failed."""
        if self._plain or self.bound is not None:
            self._leave_solution()
            self._hand_over()
        elif not self._walk and self._root_search.settle():
            self._walk = self._new_walk(exhaustive)

    def _answer(self, question: Question) -> list[int] | Blame:
        if not self._root_search.settle():
            return Blame()
        if self._plain or self.bound is not None or question.below is not None:
            return self._hand_over().answer_for(question)
        if question or self._spent:
            return self._assume(question)
        self._walk = self._walk or self._new_walk(False)
        if self._walk is None:
            return self._answer(question)
        values = integers(self.engine) if self._walk.answer() else None
        self._leave_solution()
        return Blame() if values is None else values

    def _assume(self, question: Question) -> list[int] | Blame:
        if self._assuming is None:
            if (new := self._new_walk(False)) is None:
                return self._answer(question)
            self._assuming = new, Bookmark(new.rooted.search)
        walk, bookmark = self._assuming
        if question != self._paused:
            walk.forget()
            bookmark.drop()
        self._paused = None
        self.engine.push()
        if not (impose(self.engine, question.literals) and bookmark.resume()):
            return Blame.whole(question)
        try:
            values = integers(self.engine) if walk.answer() else None
        except Stopped:
            bookmark.place()
            self._paused = question
            raise
        walk.forget()
        return Blame.whole(question) if values is None else values

    def _leave_solution(self) -> None:
        if self._walk and self._walk.has_found:
            self._walk.forget()
            self._spent.append(self._walk)
            self._walk = None
        if self._plain:
            self._plain.search.return_to_base()

    def _forget(self) -> None:
        self._spent = self._workers()
        self._walk = self._assuming = self._paused = self._plain = self.handed_to = None
        self._root_search.abandon()

    def _workers(self) -> list[Walk | TreeSearch]:
        """The one that matters most comes last."""
        active = (self._assuming[0] if self._assuming else None, self._walk, self._plain)
        return [*self._spent, *[each for each in active if each]]

    @property
    def nodes(self) -> int:
        return sum(worker.nodes for worker in self._workers())

    @property
    def counted(self) -> int:
        return self._plain.counted if self._plain else self._counted

    def solutions(self) -> Iterator[Assignment]:
        self._prepare(exhaustive=False)
        if self._plain:
            yield from self._plain.solutions()
            return
        while self._walk and self._walk.next_solution():
            yield self._propagator.engine.first_values()

    def count(self) -> int:
        self._prepare(exhaustive=True)
        if self._plain:
            return self._plain.count()
        # Only a search for one solution can restart, and it shows that each connected part counts at least 1.
        if not self._walk or not (self._counted or self._walk.is_satisfiable()):
            return 0
        self._counted = 1
        subtrees = self._walk.subtrees
        for link in self._walk.tree.links[0]:
            try:
                subtrees.count(link)
            finally:
                self._counted *= max(subtrees.counted, 1)
        return self._counted

    def statistics(self) -> dict[str, float]:
        workers = self._workers()
        return workers[-1].statistics() if workers else {}


def propagator(engine: Engine, constraints: Sequence[int], algorithm: Spec, **_: Any) -> Propagator:
    return build_propagator(algorithm, engine, constraints)


def btd(engine: Engine, search: SearchOptions, work: int | None, fallback: bool, **options: Any) -> Solver:
    return TreeSolver(engine, search, TreeOptions(**options))


def witness_btd(engine: Engine, search: SearchOptions, work: int | None, fallback: bool, **options: Any) -> Solver:
    return TreeSolver(engine, search, TreeOptions(**options, witness=True))
