"""Arms: each takes a turn and reports its progress. Ours, a library and a user's command look alike."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

from portfolio import features
from portfolio.features import PAIRED_GROUP
from portfolio.models import FEATURES, SET_UP, Report, Turn
from portfolio.solvers import Budget, Engine, Found, Minimiser, Refuted, Solver, Stopped, UnsupportedError

from .board import Board, WrongSolution
from .probes import Gauges

Worker = TypeVar("Worker", Solver, Minimiser)

IMPORT_SECONDS = 0.02
STALLED_GROWTH = 3
SEARCH_PER_CHECK = 10
"""Improvements can come faster than they can be checked. Then the search has this much time for each check."""


class Arm(ABC):
    def __init__(self, name: str, budget: Budget) -> None:
        self.name = name
        self.budget = budget
        self.seconds = 0.0
        self.refusal: UnsupportedError | None = None
        self._features: dict[str, float] = {}
        self._improved = False

    @property
    def ran(self) -> str:
        """The algorithm that did the work."""
        return self.name

    @abstractmethod
    def _work(self, turn: Turn, board: Board) -> None: ...

    def take(self, turn: Turn, board: Board) -> Report:
        started = self.budget.now() - board.engines.seconds
        self._features, self._improved, outcome = {}, False, "measured" if turn.stage == FEATURES else "paused"
        try:
            self._work(turn, board)
            self.budget.check()
        except Refuted:
            board.exhaust(self.name)
        except UnsupportedError as refusal:
            self.refusal, outcome = refusal, "refused"
        except (Stopped, MemoryError) as stop:
            board.stop(getattr(stop, "reason", "memory"))
            outcome = "stopped"
        if board.settled and not board.stopped_by and board.credited == self.name:
            outcome = {"SAT": "solved", "UNSAT": "refuted", "OPTIMAL": "optimal"}[board.status]
        elif self._improved and outcome != "refused":
            outcome = "improved"
        seconds = max(0.0, self.budget.now() - board.engines.seconds - started)
        self.seconds += seconds
        if board.by_clock and not turn.groups:
            turn = turn._replace(seconds=seconds if turn.seconds == math.inf else max(seconds, turn.seconds))
        return Report(turn, outcome, seconds, self._features, self.ran, str(self.refusal or ""))


class FeatureArm(Arm):
    """Computes feature groups. The paired probe of `search` may find the answer while it does."""

    def __init__(self, name: str, budget: Budget) -> None:
        super().__init__(name, budget)
        self.worker: Solver | None = None
        self._finisher = name

    @property
    def ran(self) -> str:
        return self._finisher

    def _work(self, turn: Turn, board: Board) -> None:
        stated = [group for group in turn.groups if group in features.STATED_GROUPS]
        self._features = features.measure_stated(board.problem, stated)
        if len(stated) == len(turn.groups):
            return
        network = board.engines.network(self.budget)
        if PAIRED_GROUP in turn.groups:
            from .trials import run_search_trials

            seen, finished = run_search_trials(network, self.budget)
            self._features |= seen
            if finished is not None:
                self._finisher, self.worker, codes = finished
                if codes is None:
                    raise Refuted
                self._improved = board.offer(codes, self.name)
        if not board.settled:
            others = [group for group in turn.groups if group not in (PAIRED_GROUP, *stated)]
            self._features |= features.measure(network, others, self.budget)


class WorkingArm(Arm, Generic[Worker]):
    """It keeps its worker between turns, so a turn goes on where the last one paused."""

    def __init__(self, name: str, budget: Budget, spec: str, gauges: Gauges | None) -> None:
        """Without gauges it takes the problem as stated, and has no engine."""
        super().__init__(name, budget)
        self.spec = spec
        self.worker: Worker | None = None
        self._engine: Engine | None = None
        self._gauges = gauges
        self._least_seconds = 0.0

    @property
    def ran(self) -> str:
        return (self.worker and self.worker.handed_to) or self.spec

    @abstractmethod
    def _build(self) -> Worker: ...

    @abstractmethod
    def _search(self, worker: Worker, board: Board) -> None:
        """Until the board is settled, or the slice raises Stopped."""

    def _work(self, turn: Turn, board: Board) -> None:
        seconds, nodes = max(turn.seconds, self._least_seconds), self.worker.nodes if self.worker else 0
        if self._gauges is None:
            board.by_clock = True
        else:
            self._engine = self._engine or board.engines.engine(self.budget)
            if self.worker is None and turn.groups:
                self.worker = self._build()  # A probe's turn is too short to hold the set-up.
            elif self.worker is None and seconds < math.inf:
                seconds = max(seconds, board.engines.set_up_seconds)
        with self.budget.slice(seconds, by_clock=board.by_clock and not turn.groups):
            self.worker = self.worker or self._build()
            self._search(self.worker, board)
        if self._gauges is not None and self._engine is not None and not board.settled:
            # A turn that ends within set-up or the root's propagation is lost, so the next must be longer.
            stalled = board.by_clock and not turn.groups and (self.worker is None or self.worker.nodes == nodes)
            self._least_seconds = STALLED_GROWTH * seconds if stalled else 0
            self._features |= self._gauges.read(turn, self.worker, self._engine)
            self._features[SET_UP] = board.engines.set_up_seconds + IMPORT_SECONDS
            if board.engines.separate:
                board.engines.publish(self._engine)


class MinimiserArm(WorkingArm[Minimiser]):
    def __init__(
        self, spec: str, budget: Budget, gauges: Gauges, build: Callable[[Engine, str, bool], Minimiser], jobs: int
    ) -> None:
        """`build` is told whether several jobs may share the work. Those cannot pause, so they take a last turn."""
        super().__init__(spec, budget, spec, gauges)
        self._make, self._jobs = build, jobs
        self._shared = False

    def _work(self, turn: Turn, board: Board) -> None:
        if self._jobs > 1 and turn.seconds == math.inf:
            self._shared, self.worker = True, None
        super()._work(turn, board)

    def _build(self) -> Minimiser:
        assert self._engine is not None
        return self._make(self._engine, self.spec, self._shared)

    def _search(self, worker: Minimiser, board: Board) -> None:
        board.conclude("SAT" if worker.run() else "UNSAT", self.name)


class SolverArm(WorkingArm[Solver]):
    def __init__(
        self,
        name: str,
        budget: Budget,
        spec: str,
        gauges: Gauges | None,
        build: Callable[[str, Engine | None, Budget], Solver],
    ) -> None:
        super().__init__(name, budget, spec, gauges)
        self._make = build
        self._bound = math.inf
        self._unchecked: list[int] | None = None

    def _build(self) -> Solver:
        return self._make(self.spec, self._engine, self.budget)

    def _search(self, worker: Solver, board: Board) -> None:
        self._read(worker, board)
        next_check = 0.0
        while not board.settled:
            answer = None
            try:
                # A solution that waits for its check must not wait for a long proof as well.
                with self.budget.slice(next_check - self.budget.now() if self._unchecked else math.inf, by_clock=True):
                    answer = worker.ask()
                if isinstance(answer, Refuted):
                    raise answer
                if isinstance(answer, Found):
                    self._unchecked = answer.values
                    self._follow(worker, board, answer.values)
                self.budget.check()
            except BaseException:
                self._write(worker, board)
                raise
            if self.budget.now() >= next_check or not isinstance(answer, Found):
                self._write(worker, board)
                next_check = self.budget.now() + SEARCH_PER_CHECK * board.check_seconds

    def _read(self, worker: Solver, board: Board) -> None:
        if best := board.best:
            self._follow(worker, board, *best)
        if self._engine is None:
            if domains := board.engines.domains():
                worker.narrow(domains)
        elif board.engines.separate:
            board.engines.adopt(self._engine)

    def _follow(self, worker: Solver, board: Board, codes: list[int], cost: int | None = None) -> None:
        if board.problem.objective is not None:
            cost = board.cost(codes) if cost is None else cost
            if cost < self._bound:
                self._bound = cost
                worker.tighten(cost)
                worker.hint(codes)

    def _write(self, worker: Solver, board: Board) -> None:
        codes, self._unchecked = self._unchecked, None
        try:
            self._improved |= codes is not None and board.offer(codes, self.name)
        except WrongSolution as fault:
            if self._engine is not None:
                raise
            raise UnsupportedError(str(fault)) from None
        if worker.least_cost is not None and board.problem.objective is not None:
            board.prove(worker.least_cost, self.name)
