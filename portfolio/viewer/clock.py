"""A budget whose clock stands still while the user looks, so that a pause takes nothing from a turn."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from portfolio.solvers import Budget, Stopped


class PausableBudget(Budget):
    def __init__(self, memory: int | None, polled: Callable[[bool], bool]) -> None:
        """`polled` hears every poll, and whether another process is at work. If it returns True, that one is halted."""
        super().__init__(memory=memory)
        self._polled = polled
        self._idle = 0.0
        self._paused_at: float | None = None
        self._waiting = False

    def now(self) -> float:
        return (time.monotonic() if self._paused_at is None else self._paused_at) - self._idle

    @contextmanager
    def paused(self) -> Iterator[None]:
        if self._paused_at is not None:
            yield
            return
        self._paused_at = started = time.monotonic()
        try:
            yield
        finally:
            self._idle += time.monotonic() - started
            self._paused_at = None

    def check(self) -> None:
        if self._polled(self._waiting):
            # The solver halts its process and returns to its arm, which polls and then asks again.
            raise Stopped(self.spent() or "pause")
        super().check()

    def wait(self, seconds: float, other_bytes: Callable[[], int]) -> None:
        self._waiting = True
        try:
            super().wait(seconds, other_bytes)
        finally:
            self._waiting = False
