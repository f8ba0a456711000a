"""What every solver answers to, whether it runs on our engine, in a library or as a user's command."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import UsageError
from .problem.domain import Domain

Assignment: TypeAlias = NDArray[np.int32]
"""A value index for each variable of the engine's network."""


class Literal(NamedTuple):
    """The variable of this number takes one of these values. They are integers as the problem codes them."""

    variable: int
    values: Domain


COST = -1
"""In place of a variable, in the literals of `cost_below`."""


def cost_below(bound: int) -> Literal:
    """A tentative bound, which a solver on an engine takes as an assumption and may blame in a core."""
    return Literal(COST, Domain.between(min(-(2**63), bound - 1), bound - 1))


class Found(NamedTuple):
    values: list[int]
    """A code for each of the problem's variables. Those of helper variables may follow."""


class Refuted(Exception):
    """There is no solution under the assumptions in `core`, which `ask` returns. Normalisation raises it."""

    core: tuple[Literal, ...] = ()

    @classmethod
    def by(cls, core: Sequence[Literal]) -> Refuted:
        refuted = cls()
        refuted.core = tuple(core)
        return refuted


class Paused(NamedTuple):
    """The budget or its slice is spent. The same question may be asked again, and the work goes on."""

    reason: str


Answer: TypeAlias = Found | Refuted | Paused


class Solver(ABC):
    """Built once and asked many times. After any answer, stop or error of `ask` it is back at its root.

    `solve`, `solutions` and `count` raise Stopped when the budget is spent. A `solve` that was stopped leaves the
    engine at the depth where it began, and may be called again to go on. Other solvers may use the engine in between,
    so what a solver leaves deleted there must be in no solution that its bound allows. Only `solutions` and
    `count` may use the engine up, since they delete what they have visited.

    A subclass that has just those two gets an `ask` from `build_solver`, which builds a new solver for each question.
    """

    handed_to: str | None = None
    """The algorithm that really did the last job, if this one passed it on."""

    least_cost: int | None = None
    """Proven: no solution that the bound allows costs less."""

    _make_asker: Callable[[], Solver] | None = None

    @property
    @abstractmethod
    def nodes(self) -> int:
        """Assignments tried so far."""

    @property
    @abstractmethod
    def counted(self) -> int:
        """A lower bound on the number of solutions, for a `count` that was stopped."""

    @abstractmethod
    def solutions(self) -> Iterator[Assignment]: ...

    @abstractmethod
    def count(self) -> int: ...

    def solve(self) -> Assignment | None:
        return next(self.solutions(), None)

    def ask(self, assumptions: Sequence[Literal] = ()) -> Answer:
        """A solution that meets the assumptions and the bound. One that learns no clauses may blame them all."""
        answer = self._afresh.ask(assumptions)
        self.least_cost = self._afresh.least_cost
        return answer

    def tighten(self, bound: int) -> None:
        """From now on, only solutions that cost less than `bound`, as `Problem.costing` counts."""
        self._afresh.tighten(bound)

    def ask_through(self, make: Callable[[], Solver]) -> None:
        """Say what is to answer in its place, if it has no `ask` of its own."""
        self._make_asker = self._make_asker or make

    @cached_property
    def _afresh(self) -> Solver:
        if self._make_asker is None:
            raise UsageError(f"{type(self).__name__} has no `ask` of its own, so it must come from `build_solver`")
        return self._make_asker()

    def hint(self, solution: Sequence[int]) -> None:  # noqa: B027
        """Codes to try first, for the first so many variables."""

    def narrow(self, domains: Sequence[Domain]) -> None:  # noqa: B027
        """No solution that the bound allows lies outside these domains of the problem's variables.

        A solver on an engine needs no such word, since it sees the engine's deletions.
        """

    def statistics(self) -> dict[str, float]:
        return {}

    def close(self) -> None:  # noqa: B027
        """End any process that it has started."""
