"""What `minimal` asks of an algorithm."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from ..lowering.relation import Tuples


class TuplesLeft(Protocol):
    """Of each table of an engine's network, by its number."""

    def count(self, number: int) -> int: ...

    def tuples(self, number: int) -> Tuples: ...


class Minimiser(ABC):
    handed_to: str | None = None
    """The algorithm that really did the job, if this one passed it on."""

    tuples_left: TuplesLeft | None = None
    """Where its result is to be read, if it was told that it need not leave all of that in the engine."""

    @property
    @abstractmethod
    def nodes(self) -> int: ...

    @abstractmethod
    def run(self) -> bool:
        """Leave in the engine just the values, and the tuples of its tables, that occur in a solution.

        False if there is none. When it raises Stopped, the engine is at the depth where it began and has lost nothing
        that is in a solution; a later call goes on.
        """

    def statistics(self) -> dict[str, float]:
        return {}
