"""One budget of time, memory and patience, which every long loop polls."""

from __future__ import annotations

import math
import resource
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

SECONDS_PER_TICK = 0.00025
"""What compiled code does between two polls takes about this long."""


class Stopped(Exception):
    """A limit or an interrupt ended the work. `reason` is `time`, `memory`, `interrupt`, `terminate` or `slice`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def resident_bytes() -> int:
    try:
        with open("/proc/self/statm", "rb") as status:
            return int(status.read().split()[1]) * resource.getpagesize()
    except OSError:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


class Budget:
    """Once a limit is hit the budget stays spent. Only the end of a slice passes, when its block is left."""

    def __init__(self, seconds: float | None = None, memory: int | None = None) -> None:
        self.deadline = math.inf if seconds is None else time.monotonic() + seconds
        self.memory = memory
        self.reason: str | None = None
        self._slice_end = math.inf
        self._next_memory_check = 0.0
        self._ticks = 0
        self._last_tick = math.inf

    def stop(self, reason: str) -> None:
        """Safe to call from a signal handler or another thread."""
        self.reason = self.reason or reason

    def spent(self) -> str | None:
        """Why the work must stop now, if it must."""
        now = time.monotonic()
        if now >= self.deadline:
            self.stop("time")
        if self.memory is not None and now >= self._next_memory_check:
            self._next_memory_check = now + 0.02
            if resident_bytes() > self.memory:
                self.stop("memory")
        return self.reason or ("slice" if now >= self._slice_end or self._ticks >= self._last_tick else None)

    def check(self) -> None:
        if reason := self.spent():
            raise Stopped(reason)

    def tick(self) -> None:
        """The poll of compiled code, which comes after a fixed amount of counted work."""
        self._ticks += 1
        self.check()

    def wait(self, seconds: float, other_bytes: Callable[[], int]) -> None:
        """The poll of code that has waited for another process, whose time and memory count as its own."""
        self._ticks += round(seconds / SECONDS_PER_TICK)
        if self.memory is not None and other_bytes() > self.memory:
            self.stop("memory")
        self.check()

    def reserve(self, size: int) -> None:
        """Stop before an allocation of `size` bytes that would pass the memory limit."""
        if self.memory is not None and size > 2**20 and resident_bytes() + size > self.memory:
            self.stop("memory")
            raise Stopped("memory")

    @contextmanager
    def slice(self, seconds: float) -> Iterator[None]:
        """Give the block about this long; if it overruns, it is abandoned and the work goes on after it.

        The slice is measured in counted work, so that a run can be repeated. The clock ends it only when it has taken
        several times longer than it should, as set-up in Python can.
        """
        outer = self._slice_end, self._last_tick
        self._slice_end = min(self._slice_end, time.monotonic() + 4 * seconds + 0.25)
        self._last_tick = min(self._last_tick, self._ticks + max(1, seconds / SECONDS_PER_TICK))
        try:
            yield
        except Stopped as stop:
            self._slice_end, self._last_tick = outer
            if stop.reason != "slice" or self.spent() == "slice":
                raise
        finally:
            self._slice_end, self._last_tick = outer

    def branch(self) -> Budget:
        """A budget for another thread: it ends with this one, but has slices and a `stop` of its own."""
        return _Branch(self)


class _Branch(Budget):
    def __init__(self, trunk: Budget) -> None:
        super().__init__(memory=trunk.memory)
        self.deadline = trunk.deadline
        self._trunks: list[Budget] = [trunk, *getattr(trunk, "_trunks", ())]

    def spent(self) -> str | None:
        return next((trunk.reason for trunk in self._trunks if trunk.reason), None) or super().spent()
