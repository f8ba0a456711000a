"""The decision diagram of one problem, which a thread compiles while the solver answers."""

from __future__ import annotations

import threading
import weakref
from typing import Literal

from portfolio.solvers import Budget, Circuit, Problem, Stopped, UnsupportedError, compile_circuit

MOST_SECONDS = 60
MOST_BYTES = 2**30


class _Job:
    """All that the thread holds, so that a `Compilation` which nobody uses can be collected, and stop it."""

    def __init__(self, circuit: Circuit | None) -> None:
        self.circuit = circuit
        self.failure = "it was not asked for"
        self.ended = threading.Event()

    def run(self, problem: Problem, budget: Budget) -> None:
        self.failure = "compiling it failed"
        try:
            self.circuit = compile_circuit(problem, budget)
        except Stopped as stop:
            limits = {"time": f"takes over {MOST_SECONDS} s", "memory": f"takes over {MOST_BYTES >> 30} GiB"}
            self.failure = f"compiling it {limits.get(stop.reason, 'was stopped')}"
        except (UnsupportedError, MemoryError) as error:
            self.failure = str(error) or "there is too little memory"
        finally:
            self.ended.set()


def _end(thread: threading.Thread, budget: Budget) -> None:
    """It also runs at exit, where a thread must not be left inside a kernel."""
    budget.stop("interrupt")
    if thread is not threading.current_thread():
        thread.join(2)


class Compilation:
    def __init__(self, circuit: Circuit | None = None) -> None:
        """With that diagram, or with none until it is started."""
        self._job = _Job(circuit)
        self._job.ended.set()
        self._budget = Budget()

    def start(self, problem: Problem) -> None:
        budget = self._budget = Budget(MOST_SECONDS, MOST_BYTES)
        self._job.ended.clear()
        thread = threading.Thread(target=self._job.run, args=(problem, budget), name="compilation", daemon=True)
        thread.start()
        weakref.finalize(self, _end, thread, budget)

    def stop(self) -> None:
        self._budget.stop("interrupt")

    @property
    def circuit(self) -> Circuit | None:
        return self._job.circuit

    @property
    def failure(self) -> str:
        """Why there is no diagram, if it is unavailable."""
        return self._job.failure

    @property
    def status(self) -> Literal["compiling", "ready", "unavailable"]:
        if not self._job.ended.is_set():
            return "compiling"
        return "unavailable" if self._job.circuit is None else "ready"

    def wait(self, limit: Budget) -> Circuit | None:
        """None if there will be none. Raises Stopped if the limit comes first."""
        while not self._job.ended.wait(0.02):
            limit.check()
        return self._job.circuit
