"""What `ask` does for every solver on an engine, whatever its search."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ..core.budget import Stopped
from ..core.engine import Engine
from ..errors import UsageError
from ..interface import COST, Answer, Found, Literal, Paused, Refuted, Solver
from .domains import Foothold, least_cost

if TYPE_CHECKING:
    from .guidance import Guidance


class Question(NamedTuple):
    """Assumptions as a search takes them. It is false if there are none."""

    literals: tuple[Literal, ...] = ()
    below: int | None = None
    """A tentative bound on a cost that is not one variable."""

    def __bool__(self) -> bool:
        return bool(self.literals) or self.below is not None


class Blame(NamedTuple):
    """The part of a question that is refuted."""

    places: Sequence[int] = ()
    """Among its literals."""
    below: bool = False

    @classmethod
    def whole(cls, question: Question) -> Blame:
        return cls(range(len(question.literals)), question.below is not None)


class EngineSolver(Solver):
    """Its root is the level at which it is asked. If the caller leaves that level, it forgets what it has learned."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.bound: int | None = None
        self._root: Foothold | None = None
        self._last: list[int] = []
        self._hint: Sequence[int] | None = None

    @abstractmethod
    def _answer(self, question: Question) -> list[int] | Blame:
        """It may raise Stopped, and leave levels open."""

    @abstractmethod
    def _forget(self) -> None:
        """Drop all that was learned."""

    def _leave_solution(self) -> None:
        """Close the levels that `solve` has left open."""

    def _check_root(self) -> None:
        if self._root is not None and self._root.lost:
            self._root = self.least_cost = None
            self._forget()
        if self.engine.depth:
            self._root = self._root or Foothold(self.engine)
            self._root.place()

    def ask(self, assumptions: Sequence[Literal] = ()) -> Answer:
        question, stated, tentative = self._question(assumptions)
        self._leave_solution()
        engine, depth = self.engine, self.engine.depth
        try:
            self._check_root()
            if self._hint is not None:
                self._follow(self._hint)
                self._hint = None
            outcome = self._answer(question)
        except Stopped as stop:
            return Paused(stop.reason)
        finally:
            while engine.depth > depth:
                engine.pop()
            if engine.network.cost and not engine.lost:
                self._prove(least_cost(engine))
        if not isinstance(outcome, Blame):
            self._last = outcome
            return Found(list(outcome))
        core = [stated[place] for place in outcome.places] + ([tentative] if tentative and outcome.below else [])
        if engine.network.cost and not core:
            self._prove(engine.network.cost.highest + 1)
        elif tentative and core == [tentative]:
            self._prove(tentative.values.highest + 1)
        return Refuted.by(core)

    def _prove(self, least: int) -> None:
        least = least if self.least_cost is None else max(least, self.least_cost)
        self.least_cost = least if self.bound is None else min(least, self.bound)

    def _question(self, assumptions: Sequence[Literal]) -> tuple[Question, Sequence[Literal], Literal | None]:
        """Also the assumption behind each of its literals, and the tightest of those on the cost."""
        if not assumptions:
            return Question(), (), None
        network = self.engine.network
        numbers = [literal[0] for literal in assumptions]
        if wrong := [number for number in (min(numbers), max(numbers)) if not COST <= number < len(network.domains)]:
            raise UsageError(f"an assumption names variable {wrong[0]}, but there are {len(network.domains)}")
        if COST not in numbers:
            return Question(tuple(assumptions)), assumptions, None
        if network.cost is None:
            raise UsageError("an assumption bounds the cost, but the problem has no objective")
        literals = tuple([each for each in assumptions if each.variable != COST])
        tentative = min((each for each in assumptions if each.variable == COST), key=lambda each: each.values.highest)
        below = tentative.values.highest + 1
        if len(network.cost.variables) != 1:
            return Question(literals, below), literals, tentative
        cut = Literal(network.cost.variables[0], network.cost.values_below(below, network.domains))
        return Question((cut, *literals)), (tentative, *literals), tentative

    def tighten(self, bound: int) -> None:
        if self.engine.network.cost is None:
            raise UsageError("there is no cost to bound, since the problem has no objective")
        self.bound = bound if self.bound is None else min(bound, self.bound)

    def hint(self, solution: Sequence[int]) -> None:
        # Its own last solution also has the values of the helper variables. The work waits, since it polls the budget.
        given = list(solution)
        self._hint = self._last if given and self._last[: len(given)] == given else given

    def _follow(self, codes: Sequence[int]) -> None:
        self.guidance.follow(codes)

    @cached_property
    def guidance(self) -> Guidance:
        from .guidance import Guidance

        return Guidance(self.engine)
