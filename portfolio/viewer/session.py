"""One run in a thread of its own, which another thread can pause, step and look at."""

from __future__ import annotations

import threading
import time
import traceback
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from portfolio.solvers import Engine, Network, Problem, Stopped, UnsupportedError, UsageError, Watcher

from ..auto.plans import spec_of
from ..settings import Settings
from .choice import for_solving
from .clock import PausableBudget
from .form import is_tree_search
from .frames import Camera, solution_picture
from .observed import ObservedRun
from .overview import Data, value_label
from .removals import Removals

View = Callable[[], Data]
"""It makes the part of a frame that reads the engine."""

MOST_DECISIONS = 300
SLOW = 0.1
"""From this delay on, a running search shows each step."""


class Pace(NamedTuple):
    """When to stop or slow down. -1 is no breakpoint."""

    delay: float = 0
    depth: int = -1
    variable: int = -1
    wipe_out: bool = False
    better: bool = False


class Session:
    """Its phase is `preparing`, `ready`, `running`, `paused`, `solved`, `finished` or `failed`.

    Only the search's thread touches the engine. It publishes `frame`, which is replaced but never changed.
    """

    def __init__(
        self, problem: Problem, network: Network | None, settings: Settings, pace: Pace, note: str = ""
    ) -> None:
        """`network` is the one that the page shows. The run builds its own, and is charged for that as in `solve`."""
        self.settings = settings
        self.pace = pace
        self._problem, self._network = problem, network
        self._lists = is_tree_search(settings) and problem.objective is None
        self._budget = PausableBudget(settings.memory, self._polled)
        alone = for_solving(settings)._replace(jobs=1)
        self._run = run = ObservedRun(problem, alone, self._budget)
        run.on_watcher, run.on_turn, run.on_better = self._attach, self._turn_ended, self._improved
        self._changed = threading.Condition()
        self._mode = "pause"
        self._orders = 0
        """How many have been given, so that a waiting search can tell a new one."""
        self._watcher: Watcher | None = None
        self._frame_wanted = False
        self._next_frame = 0.0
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
        """The last frame. A running search makes a new one at its next event or poll."""
        with self._changed:
            if time.monotonic() >= self._next_frame:
                self._frame_wanted = True
                self._arm(wake=False)
        return self.frame

    def close(self) -> None:
        self._budget.stop("interrupt")
        self.order("finish")
        self._thread.join(1)

    def _arm(self, wake: bool = True) -> None:
        if (watcher := self._watcher) is not None:
            pace = Pace() if self._mode == "finish" else self.pace
            watcher.break_depth, watcher.break_variable, watcher.break_wipe_out = pace[1:4]
            watcher.wanted = self._frame_wanted or pace.delay > 0 or self._stopping
        if wake:
            self._changed.notify_all()

    @property
    def _stopping(self) -> bool:
        return self._mode in ("pause", "step")

    def _attach(self, watcher: Watcher) -> None:
        if self._network is not None:
            watcher.listener = self._heard
            with self._changed:
                self._watcher = watcher
                self._arm()

    def _publish(self, phase: str, view: View, event: Data | None = None, hit: str | None = None) -> None:
        started = time.monotonic()
        moment = {"phase": phase, "event": event, "breakpoint": hit, "step": None}
        self.frame = {**self.frame, **self._run.facts(), **moment, **view()}
        self._frame_wanted = False
        # However large the instance, frames take at most a fifth of the time.
        self._next_frame = started + 5 * (time.monotonic() - started)

    def _solution(self) -> Data:
        """Without one, the last picture stays."""
        codes = self._run.best_codes
        return {} if codes is None else {"picture": solution_picture(self._problem, self._network, codes)}

    def _domains(self) -> Data:
        if self._network is None:
            return {}
        return {
            "picture": (self._camera if self._run.engine else Camera(self._problem, Engine(self._network))).picture()
        }

    def _resting(self) -> Data:
        return self._solution() or self._domains()

    @cached_property
    def _camera(self) -> Camera:
        assert self._run.engine is not None
        return Camera(self._problem, self._run.engine)

    @cached_property
    def _removals(self) -> Removals:
        assert self._run.engine is not None
        return Removals(self._problem, self._run.engine.network)

    def _hold(self, phase: str, view: View, event: Data | None = None, hit: str | None = None) -> None:
        """Wait for the next order."""
        with self._changed:
            self._mode, seen = "pause", self._orders
        self._publish(phase, view, event, hit)
        with self._changed:
            self._changed.wait_for(lambda: self._orders > seen or self._budget.reason)
            self.frame = {**self.frame, "phase": "running", "breakpoint": None}
            self._arm()

    def _decision(self, variable: int, value: int, assigned: bool) -> Data:
        assert self._network is not None
        integer = int(self._network.domains[variable].values_at([value])[0])
        return {"variable": variable, "value": value_label(self._problem, variable, integer), "assigned": assigned}

    def _step(self, depth: int, variable: int, value: int, assigned: bool) -> Data:
        watcher, run = self._watcher, self._run
        assert watcher is not None
        solver = run.observed[spec_of(run.running or "")]
        branch = [each for search in solver.searches for each in watcher.branch(search)]
        return {
            "decisions": [self._decision(*each) for each in branch[-MOST_DECISIONS:]],
            "earlier": max(0, len(branch) - MOST_DECISIONS),
            "assuming": solver.engine.depth > depth,
            "removed": self._removals.of_last_event(watcher, variable, value, assigned),
        }

    def _heard(
        self, kind: str, assigned: bool, depth: int, variable: int, value: int, culprit: int, hit: str | None
    ) -> None:
        """An event of a tree search: stop, linger or go on. A solution is shown once it has been checked."""
        if kind == "found":
            return
        event = {"kind": kind, "assigned": assigned, "depth": depth, "variable": variable}
        if variable >= 0:
            event |= {**self._decision(variable, value, assigned), "culprit": culprit}

        def in_detail() -> Data:
            return {**self._domains(), "step": self._step(depth, variable, value, assigned)}

        with self._budget.paused():
            if not (hit or self._stopping):
                slow = self._mode == "run" and self.pace.delay >= SLOW
                if self._frame_wanted or slow:
                    self._publish("running", in_detail if slow else self._domains, event)
                with self._changed:
                    if self._mode == "run" and self.pace.delay:
                        self._changed.wait(self.pace.delay)
                    self._arm()
            if hit or self._stopping:
                self._hold("paused", in_detail, event, hit)
        if self._budget.reason:
            raise Stopped(self._budget.reason)

    def _polled(self, elsewhere: bool) -> bool:
        """A search without events is paused where it polls the budget. Its engine is then in no state to be shown."""
        run = self._run
        if not (self._frame_wanted or self._mode == "pause") or run.running is None or self._budget.reason:
            return False
        kind = run.kind(run.running)
        if kind in ("features", "unbuilt") or (kind == "tree" and self._watcher is not None):
            return False
        if self._mode == "pause" and elsewhere and kind == "library":
            return True
        run.note_costs()
        event = {"kind": "within", "algorithm": run.running}
        if self._mode == "pause":
            with self._budget.paused():
                self._hold("paused", self._solution, event)
        else:
            self._publish("running", self._solution, event)
        return False

    def _at_rest(self, event: Data, stop: bool, hit: str | None = None) -> None:
        if (board := self._run.board) is None or board.settled:
            return
        with self._budget.paused():
            if stop:
                self._hold("paused", self._resting, event, hit)
            elif self._frame_wanted:
                self._publish("running", self._resting, event)

    def _turn_ended(self, turn: Data) -> None:
        measuring = self._run.kind(turn["algorithm"]) == "features"
        self._at_rest({"kind": "turn", **turn}, self._stopping and not measuring)

    def _improved(self) -> None:
        if self._problem.objective is not None:
            hit = "better solution" if self.pace.better and self._mode != "finish" else None
            self._at_rest({"kind": "better"}, self._stopping or bool(hit), hit)

    def _search(self) -> None:
        run = self._run
        if self._mode == "pause":
            self._hold("ready", self._domains)
        if self._budget.reason:
            raise Stopped(self._budget.reason)
        if self._lists:
            for _ in run.each():
                with self._budget.paused():
                    self._hold("solved", self._solution, {"kind": "found", "variable": -1})
        else:
            run.first()
        self._publish("finished", self._resting)

    def _work(self) -> None:
        try:
            self._search()
        except Stopped as stop:
            self.frame = {**self.frame, "phase": "failed", "error": f"stopped: {stop.reason}"}
        except (UsageError, UnsupportedError) as error:
            self.frame = {**self.frame, "phase": "failed", "error": str(error)}
        except Exception:
            self.frame = {**self.frame, "phase": "failed", "error": traceback.format_exc()}
