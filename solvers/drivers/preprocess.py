"""One algorithm at the root, and another in the search that follows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Generic, TypeVar

from ..catalogue.registry import build_minimiser, build_propagator, build_solver, resolve
from ..catalogue.spec import Spec
from ..core.budget import Stopped
from ..core.engine import Engine
from ..core.propagator import Fixpoint, Propagator
from ..interface import Answer, Literal, Paused, Refuted
from ..search import configured
from ..search.minimiser import Minimiser
from ..search.options import SearchOptions
from ..search.solver import Assignment, Solver, TreeSearch
from .stages import Stages, settle

Method = TypeVar("Method", Solver, Minimiser)


def _carried(root: Propagator) -> Iterator[Propagator]:
    """The propagators that keep up what it and its parts have learned."""
    yield from getattr(root, "carried", ())
    for child in getattr(root, "children", ()):
        yield from _carried(child)


def propagator(engine: Engine, constraints: Sequence[int], root: Spec, search: Spec) -> Propagator:
    first = build_propagator(root, engine, constraints)
    later = build_propagator(search, engine, constraints)
    carried = list(dict.fromkeys(_carried(first)))
    return Stages(first, Fixpoint(engine, [later, *carried]) if carried else later)


class _Preceded(Generic[Method]):
    def __init__(self, root: Propagator, method: Method) -> None:
        self.root = root
        self.method: Method = method
        self._consistent: bool | None = None

    def survives(self) -> bool:
        if self._consistent is None:
            self._consistent = settle(self.root)
        return self._consistent

    @property
    def nodes(self) -> int:
        return self.method.nodes

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        finally:
            self.handed_to = self.method.handed_to

    def statistics(self) -> dict[str, float]:
        return self.root.statistics() | self.method.statistics()


class _PrecededSolver(_Preceded[Solver], Solver):
    @property
    def counted(self) -> int:
        return self.method.counted

    def solutions(self) -> Iterator[Assignment]:
        with self._reporting():
            yield from self.method.solutions() if self.survives() else ()

    def count(self) -> int:
        with self._reporting():
            return self.method.count() if self.survives() else 0

    def solve(self) -> Assignment | None:
        with self._reporting():
            return self.method.solve() if self.survives() else None

    def ask(self, assumptions: Sequence[Literal] = ()) -> Answer:
        try:
            if not self.survives():
                return Refuted()
        except Stopped as stop:
            return Paused(stop.reason)
        answer = self.method.ask(assumptions)
        self.least_cost, self.handed_to = self.method.least_cost, self.method.handed_to
        return answer

    def tighten(self, bound: int) -> None:
        self.method.tighten(bound)

    def hint(self, solution: Sequence[int]) -> None:
        self.method.hint(solution)


class _PrecededMinimiser(_Preceded[Minimiser], Minimiser):
    def run(self) -> bool:
        with self._reporting():
            return self.survives() and self.method.run()


def _spec(root: Spec, search: Spec) -> Spec:
    return Spec("preprocess", ((None, root), (None, search)))


def solver(engine: Engine, options: SearchOptions, root: Spec, search: Spec) -> Solver:
    algorithm, values = resolve(search)
    if algorithm.solver is None:
        return TreeSearch(build_propagator(_spec(root, search), engine), options)
    if algorithm.name == "search":
        # With the options moved outside, the learned relations stay in the search.
        return configured.solver(engine, options, _spec(root, values.pop("algorithm")), **values)
    return _PrecededSolver(build_propagator(root, engine), build_solver(search, engine, options))


def minimiser(engine: Engine, options: SearchOptions, root: Spec, search: Spec) -> Minimiser:
    if resolve(search)[0].minimiser is None:
        from ..search.minimal import per_tuple

        return per_tuple(engine, options, under=_spec(root, search))
    return _PrecededMinimiser(build_propagator(root, engine), build_minimiser(search, engine, options))
