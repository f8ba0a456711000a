"""A measurement in a forked process of its own, limited by processor time so that a busy machine does not skew it."""

from __future__ import annotations

import contextlib
import json
import os
import resource
import signal
import time
import traceback
from collections.abc import Callable
from typing import Any, TypeAlias

from portfolio.solvers import Budget, Solver, Stopped, UnsupportedError, plugins

Record: TypeAlias = dict[str, Any]
Tell: TypeAlias = Callable[[float, int], None]
"""Takes the seconds and the cost of a better solution. What is told survives the end of the process."""

MOST_STEPS = 32
"""Of the improvements of one run, that a record keeps."""


def _cpu_seconds() -> float:
    """While a CPU timer is set, Linux advances `time.process_time` only with each tick of several milliseconds."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


class ProcessorBudget(Budget):
    """Its seconds are the processor time of this process, and of the process of a `library` if it is given one."""

    def __init__(self, seconds: float, memory: int | None) -> None:
        super().__init__(None, memory)
        self.library: Solver | None = None
        self._limit, self._started = seconds, _cpu_seconds()
        self._next_look = time.monotonic() + seconds

    def used(self) -> float:
        return round(_cpu_seconds() - self._started + getattr(self.library, "processor_seconds", 0.0), 6)

    def spent(self) -> str | None:
        # One core cannot be ahead of the clock, so the processor is asked only when the time could be up.
        if (now := time.monotonic()) >= self._next_look:
            self._next_look = now + (left := self._limit - self.used())
            if left <= 0:
                self.stop("time")
        return super().spent()


def stop_timer() -> None:
    """What follows is not part of the run."""
    signal.setitimer(signal.ITIMER_PROF, 0)


def isolated(work: Callable[[], Record], cutoff: float) -> Record:
    """Whatever becomes of the process, the record has a `status`, and the CPU `seconds` that it used."""
    return followed(lambda _: work(), cutoff)


def followed(work: Callable[[Tell], Record], cutoff: float) -> Record:
    """As `isolated`, and what the work has told is among the record's `steps`."""
    reading, writing = os.pipe()
    child = os.fork()
    if not child:
        try:
            # Nothing handles these signals, so they end the process even inside a call that never polls.
            signal.setitimer(signal.ITIMER_PROF, cutoff + 0.02)
            signal.setitimer(signal.ITIMER_REAL, 10 * cutoff + 10)
            with open(writing, "w", buffering=1) as pipe:
                json.dump(timed(lambda: work(lambda *step: print(json.dumps(step), file=pipe))), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading) as pipe:
        *told, last = pipe.read().split("\n")
    steps = _thinned([step for step in map(json.loads, told) if step[0] <= cutoff])
    _, ended, usage = os.wait4(child, 0)
    record = _outcome(last, os.waitstatus_to_exitcode(ended), usage.ru_utime + usage.ru_stime, cutoff)
    return {**record, "steps": steps} if steps else record


def _thinned(steps: list[list[float]]) -> list[list[float]]:
    """The first, and the last of each of so many stretches of time, which are shorter early on."""
    if len(steps) <= MOST_STEPS:
        return steps
    first, last = steps[0][0] + 0.01, steps[-1][0] + 0.01
    kept = {}
    for place, (seconds, _) in enumerate(steps[1:], 1):
        kept[int((MOST_STEPS - 2) * ((seconds + 0.01 - first) / (last - first or 1)) ** 0.5)] = place
    return [steps[0], *(steps[place] for place in kept.values())]


def _outcome(text: str, code: int, seconds: float, cutoff: float) -> Record:
    with contextlib.suppress(ValueError):
        record: Record = json.loads(text)
        return {**record, "status": "timeout", "seconds": cutoff} if record["seconds"] > cutoff else record
    if -code in (signal.SIGPROF, signal.SIGALRM):
        return {"status": "timeout", "seconds": cutoff}
    # The kernel answers a lack of memory with SIGKILL.
    status = "memout" if code == -signal.SIGKILL else "crash"
    return {"status": status, "seconds": seconds, "error": f"the process ended with {code}"}


def timed(work: Callable[[], Record]) -> Record:
    """In this process. A time-out has infinite seconds."""
    started = _cpu_seconds()
    try:
        record = {"status": "ok", **work()}
    except Stopped as stop:
        record = {"status": "memout"} if stop.reason == "memory" else {"status": "timeout", "seconds": float("inf")}
    except MemoryError:
        record = {"status": "memout"}
    except Exception as error:
        status = "not_applicable" if isinstance(error, UnsupportedError) else "crash"
        text = traceback.format_exc() if plugins.is_blamed(error) else f"{type(error).__name__}: {error}"
        record = {"status": status, "error": text}
    return {"seconds": round(_cpu_seconds() - started, 6), **record}
