"""One budget of time, memory and patience, which every long loop polls."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .footprint import Footprint
from .footprint import resident_bytes as resident_bytes

SECONDS_PER_TICK = 0.00025
"""What compiled code does between two polls takes about this long."""
LEAST_OUTPUT_SECONDS = 0.5
OUTPUT_SHARE = 0.05
"""Of a limit: how far past it the results may still be written."""


class Stopped(Exception):
    """A limit or an interrupt ended the work. `reason` is `time`, `memory`, `interrupt`, `terminate` or `slice`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Budget:
    """Once a limit is hit the budget stays spent. Only the end of a slice passes, when its block is left.

    `memory` limits what the job adds to its process. A process that exists for the job calls `count_whole_process`.
    """

    def __init__(self, seconds: float | None = None, memory: int | None = None) -> None:
        self.deadline = math.inf if seconds is None else time.monotonic() + seconds
        self.memory = memory
        self._seconds = seconds or 0.0
        self._footprint = None if memory is None else Footprint()
        self.reason: str | None = None
        self._slice_end = math.inf
        self._next_memory_check = 0.0
        self._ticks = 0
        self._last_tick = math.inf

    def now(self) -> float:
        """The clock of slices and turns. A budget that can be paused has one that stands still meanwhile."""
        return time.monotonic()

    def count_whole_process(self) -> Budget:
        self._footprint = None
        return self

    def used_bytes(self) -> int:
        """What counts towards `memory`."""
        return resident_bytes() if self._footprint is None else self._footprint.measure()

    def stop(self, reason: str) -> None:
        """Safe to call from a signal handler or another thread."""
        self.reason = self.reason or reason

    def spent(self) -> str | None:
        """Why the work must stop now, if it must."""
        now = self.now()
        if now >= self.deadline:
            self.stop("time")
        if self.memory is not None and now >= self._next_memory_check:
            self._next_memory_check = now + 0.02
            if self.used_bytes() > self.memory:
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
        if self.memory is not None and size > 2**20 and self.used_bytes() + size > self.memory:
            self.stop("memory")
            raise Stopped("memory")

    @contextmanager
    def slice(self, seconds: float, by_clock: bool = False) -> Iterator[None]:
        """Give the block about this long; if it overruns, it is abandoned and the work goes on after it.

        The slice is measured in counted work, so that a run can be repeated. The clock ends it only when it has taken
        several times longer than it should, as set-up in Python can, unless the slice is `by_clock`.
        """
        outer = self._slice_end, self._last_tick
        self._slice_end = min(self._slice_end, self.now() + (seconds if by_clock else 4 * seconds + 0.25))
        if not by_clock:
            self._last_tick = min(self._last_tick, self._ticks + max(1, seconds / SECONDS_PER_TICK))
        try:
            yield
        except Stopped as stop:
            self._slice_end, self._last_tick = outer
            if stop.reason != "slice" or self.spent() == "slice":
                raise
        finally:
            self._slice_end, self._last_tick = outer

    def for_output(self) -> Budget:
        """What is left for writing the results. Work that ran into a limit has results too, so it runs on a bit."""
        output = Budget()
        output._footprint = self._footprint
        grace = max(LEAST_OUTPUT_SECONDS, OUTPUT_SHARE * self._seconds)
        output.deadline = max(self.deadline, time.monotonic()) + grace
        if self.memory is not None:
            output.memory = max(self.memory, self.used_bytes()) + max(2**24, int(OUTPUT_SHARE * self.memory))
        return output

    def branch(self) -> Budget:
        """A budget for another thread: it ends with this one, but has slices and a `stop` of its own."""
        return _Branch(self)


class _Branch(Budget):
    def __init__(self, trunk: Budget) -> None:
        super().__init__()
        self.memory, self._footprint = trunk.memory, trunk._footprint
        self.deadline = trunk.deadline
        self._trunks: list[Budget] = [trunk, *getattr(trunk, "_trunks", ())]

    def spent(self) -> str | None:
        return next((trunk.reason for trunk in self._trunks if trunk.reason), None) or super().spent()
