"""What `minimal` asks of an algorithm."""

from __future__ import annotations

from abc import ABC, abstractmethod


class Minimiser(ABC):
    handed_to: str | None = None
    """The algorithm that really did the job, if this one passed it on."""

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
