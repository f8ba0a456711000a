"""`ask` for a solver that can only solve and list: each question is a new network, for a new solver of its kind."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..core.engine import Engine
from ..interface import Assignment, Literal, Solver
from ..lowering.cost import CostBelow
from ..lowering.network import Network
from .asking import Blame, EngineSolver, Question
from .domains import copy_domains, impose


class Lookalike(Solver):
    """A user's object that has a solver's methods, but not its class."""

    def __init__(self, inner: Any) -> None:
        self._inner = inner

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    @property
    def nodes(self) -> int:
        return int(self._inner.nodes)

    @property
    def counted(self) -> int:
        return int(self._inner.counted)

    def solutions(self) -> Iterator[Assignment]:
        yield from self._inner.solutions()

    def count(self) -> int:
        return int(self._inner.count())

    def solve(self) -> Assignment | None:
        found: Assignment | None = self._inner.solve()
        return found

    def statistics(self) -> dict[str, float]:
        return dict(self._inner.statistics())


class Afresh(EngineSolver):
    """The solver itself, on the shared engine, takes the question with no assumption and no bound. Hints are lost."""

    def __init__(self, solver: Solver, engine: Engine, build: Callable[[Engine], Solver]) -> None:
        super().__init__(engine)
        self._solver: Solver | None = solver
        self._build = build
        self._known: list[int] | None = None
        self._paused: tuple[Question, Solver] | None = None
        self._lists = False
        """Its `solve` has ignored the engine's domains or the bound, so its solutions must be sifted."""

    nodes = counted = 0

    def solutions(self) -> Iterator[Assignment]:
        return self._build(self.engine).solutions()

    def count(self) -> int:
        return self._build(self.engine).count()

    def _follow(self, codes: Sequence[int]) -> None:
        pass

    def _forget(self) -> None:
        self._solver = self._known = self._paused = None

    def _answer(self, question: Question) -> list[int] | Blame:
        below = min((each for each in (self.bound, question.below) if each is not None), default=None)
        whole = Question(question.literals, below)
        if self._known is not None and self._meets(self._known, whole):
            return self._known
        if self._solver and not whole:
            found = self._solver.solve()
            self._solver = None
            values = None if found is None else self.engine.network.integers(found)
        else:
            values = self._solve_anew(whole)
        self._known = self._known if values is None else values
        return Blame.whole(question) if values is None else values

    def _meets(self, values: list[int], question: Question) -> bool:
        cost = self.engine.network.cost
        if cost and question.below is not None and cost.of(values) >= question.below:
            return False
        return all(values[variable] in allowed for variable, allowed in question.literals)

    def _solve_anew(self, question: Question) -> list[int] | None:
        if self._paused is None or self._paused[0] != question:
            engine = self._narrowed(question)
            if engine is None:
                return None
            self._paused = question, self._build(engine)
        solver, integers = self._paused[1], self.engine.network.integers
        if self._lists:
            values = next((each for each in map(integers, solver.solutions()) if self._meets(each, question)), None)
        else:
            found = solver.solve()
            values = None if found is None else integers(found)
        self._paused = None
        if values is None or self._meets(values, question):
            return values
        self._lists = True
        return self._solve_anew(question)

    def _narrowed(self, question: Question) -> Engine | None:
        """A private engine with the shared one's domains, under the question. None if that leaves no solution."""
        shared, network, literals = self.engine, self.engine.network, list(question.literals)
        constraints, cost = network.constraints, network.cost
        if cost and question.below is not None:
            if question.below <= cost.lowest:
                return None
            if len(cost.variables) == 1:
                literals.append(Literal(cost.variables[0], cost.values_below(question.below, network.domains)))
            elif cost.variables:
                constraints += (CostBelow(cost, question.below),)
        engine = Engine(Network(network.domains, constraints), shared.budget)
        engine.adviser = shared.adviser
        return engine if copy_domains(shared, engine) and impose(engine, literals) else None
