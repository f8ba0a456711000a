"""One search in a thread of its own, which another thread can pause, step and look at."""

from __future__ import annotations

import threading
import time
import traceback
from typing import NamedTuple

from portfolio.solvers import (
    Budget,
    Engine,
    Network,
    Problem,
    Stopped,
    TreeSearch,
    UnsupportedError,
    UsageError,
    Watcher,
    build_propagator,
    build_solver,
)

from ..auto.selection import Selection
from ..settings import Settings
from .frames import Camera, depth_profile
from .overview import Data, value_label


class Pace(NamedTuple):
    """When to stop or slow down. -1 is no breakpoint."""

    delay: float = 0
    depth: int = -1
    variable: int = -1
    wipe_out: bool = False


class Session:
    """Its phase is `preparing`, `ready`, `running`, `paused`, `solved`, `finished` or `failed`.

    Only the search's thread touches the engine. It publishes `frame`, which is replaced but never changed.
    """

    def __init__(self, problem: Problem, network: Network | None, settings: Settings, pace: Pace, note: str) -> None:
        self.settings = settings
        self.pace = pace
        self._problem = problem
        self._network = network
        self._budget = Budget(memory=settings.memory)
        self._changed = threading.Condition()
        self._mode = "pause"
        self._orders = 0
        """How many have been given, so that a waiting search can tell a new one."""
        self._watcher: Watcher | None = None
        self._picture_wanted = False
        self._next_picture = 0.0
        self._status = "UNKNOWN"
        self._event: Data | None = None
        self.frame: Data = {"phase": "preparing", "algorithm": settings.algorithm, "notes": [note] if note else []}
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def order(self, mode: str) -> None:
        """`run`, `pause`, `step`, or `finish`, which ignores the pace."""
        with self._changed:
            self._mode = mode
            self._orders += mode != "pause"
            self._arm()

    def set_pace(self, pace: Pace) -> None:
        with self._changed:
            self.pace = pace
            self._arm()

    def look(self) -> Data:
        """The last frame. A running search takes a new one at its next event."""
        with self._changed:
            if time.monotonic() >= self._next_picture:
                self._picture_wanted = True
                self._arm(wake=False)
        return self.frame

    def close(self) -> None:
        self._budget.stop("interrupt")
        self.order("finish")
        self._thread.join(1)

    def _arm(self, wake: bool = True) -> None:
        if (watcher := self._watcher) is not None:
            pace = Pace() if self._mode == "finish" else self.pace
            watcher.break_depth, watcher.break_variable, watcher.break_wipe_out = pace[1:]
            watcher.wanted = self._picture_wanted or pace.delay > 0 or self._mode in ("pause", "step")
        if wake:
            self._changed.notify_all()

    def _publish(self, phase: str, hit: str | None = None) -> None:
        assert self._watcher is not None
        started, search = time.monotonic(), self._solver.search
        self.frame = {
            **self.frame,
            "phase": phase,
            "status": self._status,
            "event": self._event,
            "breakpoint": hit,
            "counts": {name: getattr(search, name) for name in ("nodes", "failures", "restarts", "solutions")},
            "profile": depth_profile(self._watcher),
            "picture": self._camera.picture(),
        }
        # However large the instance, pictures take at most a fifth of the search's time.
        self._next_picture = started + 5 * (time.monotonic() - started)
        self._picture_wanted = False

    def _hold(self, phase: str, hit: str | None = None) -> None:
        """Wait for the next order."""
        with self._changed:
            self._mode, seen = "pause", self._orders
        self._publish(phase, hit)
        with self._changed:
            self._changed.wait_for(lambda: self._orders > seen or self._budget.reason)
            self.frame = {**self.frame, "phase": "running", "breakpoint": None}
            self._arm()
        self._budget.check()

    def _pass(self, hit: str | None = None) -> None:
        """Stop, linger or go on after an event."""
        if hit or self._mode in ("pause", "step"):
            self._hold("paused", hit)
            return
        if self._picture_wanted or (self.pace.delay >= 0.1 and time.monotonic() >= self._next_picture):
            self._publish("running")
        with self._changed:
            if self._mode == "run" and self.pace.delay:
                self._changed.wait(self.pace.delay)
            self._arm()
        if self._mode == "pause":
            self._hold("paused")

    def _heard(
        self, kind: str, assigned: bool, depth: int, variable: int, value: int, culprit: int, hit: str | None
    ) -> None:
        self._event = {"kind": kind, "assigned": assigned, "depth": depth, "variable": variable}
        if variable >= 0:
            integer = int(self._solver.engine.network.domains[variable].values_at([value])[0])
            self._event |= {"value": value_label(self._problem, variable, integer), "culprit": culprit}
        if kind != "found":
            self._pass(hit)

    def _engine(self, network: Network) -> Engine:
        engine = Engine(network, self._budget, self.settings.seed)
        engine.adviser = Selection(self.settings.model, self._budget).advise
        return engine

    def _build(self, network: Network) -> TreeSearch:
        spec, engine = self.settings.algorithm, self._engine(network)
        solver = build_solver(spec, engine, self.settings.search)
        if type(solver) is TreeSearch and solver.engine is engine:
            return solver
        note = f"{spec} has a search of its own. You see its propagator under plain search, so the counts differ."
        self.frame = {**self.frame, "notes": [*self.frame["notes"], note]}
        return TreeSearch(build_propagator(spec, self._engine(network)), self.settings.search)

    def _search(self, network: Network) -> None:
        self._solver = solver = self._build(network)
        self._camera = Camera(self._problem, solver.engine)
        watcher = Watcher(solver.engine)
        watcher.listener = self._heard
        watcher.observe(solver.search)
        self._watcher = watcher
        if self._mode == "pause":
            self._hold("ready")
        consistent = solver.search.propagator.run()
        watcher.count_root()
        self._event = {"kind": "root" if consistent else "wipe-out", "depth": 0, "variable": -1}
        if consistent:
            self._pass()
            for found in solver.solutions():
                if faults := self._problem.violations(network.integers(found)[: len(self._problem.names)]):
                    raise AssertionError(f"a wrong solution, which is a bug: {faults[0]}")
                self._status = "SAT"
                self._hold("solved")
        self._status, self._event = "SAT" if self._status == "SAT" else "UNSAT", None
        self._publish("finished")

    def _work(self) -> None:
        try:
            if self._network is None:
                notes = ["Reading the problem already refutes it."]
                self.frame = {**self.frame, "phase": "finished", "status": "UNSAT", "notes": notes}
            else:
                self._search(self._network)
        except Stopped as stop:
            self.frame = {**self.frame, "phase": "failed", "error": f"stopped: {stop.reason}"}
        except (UsageError, UnsupportedError) as error:
            self.frame = {**self.frame, "phase": "failed", "error": str(error)}
        except Exception:
            self.frame = {**self.frame, "phase": "failed", "error": traceback.format_exc()}
