"""The side of a library's solver that lives in the child process."""

from __future__ import annotations

import os
import select
import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .messages import Job, Question, Report, framed, unframed

if TYPE_CHECKING:
    from ..interface import Literal


class Link:
    """The line to the host. Any thread may report."""

    def __init__(self, reading: int, writing: int) -> None:
        self.question = 0
        self._reading = reading
        self._writing = open(writing, "wb")  # noqa: SIM115
        self._buffer = bytearray()
        self._waiting: deque[Job | Question] = deque()
        self._lock = threading.Lock()

    def found(self, values: Sequence[int]) -> None:
        """A code for each of the problem's variables. It meets the question, and costs less than the last."""
        self.report("found", list(values))

    def least_cost(self, cost: int) -> None:
        """Nothing that meets the question costs less."""
        self.report("least", cost)

    def statistics(self, numbers: Mapping[str, float]) -> None:
        """Totals since the job began. `nodes` becomes the solver's."""
        self.report("statistics", dict(numbers))

    def superseded(self, wake: int | None = None) -> bool:
        """Whether the host has asked something else. With a descriptor, wait for that or until it is readable."""
        if self._waiting or self._buffer:
            return True
        watched, patience = ([self._reading], 0) if wake is None else ([self._reading, wake], None)
        return self._reading in select.select(watched, [], [], patience)[0]

    def report(self, kind: str, content: Any = None) -> None:
        with self._lock:
            self._writing.write(framed(Report(self.question, kind, content)))
            self._writing.flush()

    def receive(self) -> Job | Question:
        while not self._waiting:
            if not (data := os.read(self._reading, 2**16)):
                raise EOFError
            self._buffer += data
            self._waiting.extend(unframed(self._buffer))
        return self._waiting.popleft()


class Backend(ABC):
    """Made as `cls(problem, seed, **options)`. It declines a problem, then or later, by raising UnsupportedError."""

    @abstractmethod
    def search(self, question: Question, link: Link) -> Sequence[Literal] | None:
        """Report one solution, or better and better ones. Return None after any of them, or once superseded.

        Return a core of the assumptions if there is no solution, or none cheaper than the last that was reported.
        """
