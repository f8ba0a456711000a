"""One run of one task: from a problem to a result that is valid at every moment, should the run be stopped."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from portfolio.models import FEATURES, Report, Timeline, Turn
from portfolio.solvers import (
    Budget,
    Engine,
    Minimiser,
    Network,
    Problem,
    Refuted,
    Solver,
    Stopped,
    TreeSearch,
    build_solver,
    build_stated_solver,
    load,
    stand_in,
)

from .auto import loop
from .auto.arms import Arm, FeatureArm, SolverArm, WorkingArm
from .auto.board import Board
from .auto.engines import Engines
from .auto.notes import course
from .auto.plans import is_library, policy_for, spec_of
from .auto.probes import Gauges
from .auto.selection import Selection
from .results import Result, SolveResult
from .settings import Settings, Source, Value

Outcome = TypeVar("Outcome", bound=Result)
Reader = Callable[[Budget], Problem]

OUTCOMES = {"SAT": "solved", "UNSAT": "refuted", "UNKNOWN": "solved"}


class Run(Generic[Outcome]):
    result: Outcome

    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        self.settings = settings
        self.budget = budget or settings.budget()
        self.problem: Problem | None = None
        self.board: Board | None = None
        self.workers: list[Solver | Minimiser] = []
        self.selection = Selection(settings.model, self.budget, settings.solvers or ())
        self._source = source
        self._started = time.perf_counter()
        self._read_seconds: float | None = None
        self._timeline = Timeline()
        self._arms: dict[str, Arm] = {}
        self._job = "solve"
        """The task as the registry names it."""
        self._task = ""
        """That of the model which schedules the run, if one does."""

    @property
    def engine(self) -> Engine | None:
        return self.board.engines.made[0] if self.board and self.board.engines.made else None

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Turn a refutation or a stop into the result's status."""
        try:
            yield
        except Refuted:
            self.result.status = "UNSAT"
        except Stopped as stop:
            self.result.stopped_by = stop.reason
        except MemoryError:
            self.result.stopped_by = "memory"
        finally:
            self.take_stock()
            for worker in self.workers:
                if isinstance(worker, Solver):
                    worker.close()

    def open(self, task: str, separate: bool = False) -> Board:
        """Read the problem for one of the registry's tasks. No network is built yet."""
        source = self._source
        if isinstance(source, Problem):
            problem = source
        else:
            problem = source(self.budget) if callable(source) else load(source, budget=self.budget)
        if task != "solve":
            problem.require_no_objective("solve --all" if task == "list" else task)
        self.problem, self._job = problem, task
        engines = Engines(problem, self.settings.assumed_domains(problem), self.budget, self._engine, separate)
        self.board = Board(problem, engines, self._improved)
        self._read_seconds = time.perf_counter() - self._started
        return self.board

    def prepare(self, task: str = "solve") -> tuple[Problem, Engine]:
        board = self.open(task)
        return board.problem, board.engines.engine(self.budget)

    def _engine(self, network: Network, budget: Budget, number: int) -> Engine:
        engine = Engine(network, budget, self.settings.seed + number)
        selection = self.selection
        if budget is not self.budget:
            selection = Selection(selection.given, budget, selection.commands)
        engine.adviser = selection.advise
        return engine

    def _new_timeline(self) -> Timeline:
        return Timeline()

    def _improved(self) -> None:
        """The board has a better solution."""

    def solver(self, engine: Engine, spec: str) -> Solver:
        self.result.algorithm = spec
        solver = build_solver(spec, engine, self.settings.search)
        self.enlist(solver, spec)
        return solver

    def enlist(self, worker: Solver | Minimiser, spec: str) -> None:
        worker.handed_to = getattr(worker, "handed_to", None) or stand_in(spec, self._job)
        self.workers.append(worker)

    def schedule(self, task: str, board: Board, make: Callable[[str, Gauges], Arm], jobs: int = 1) -> None:
        """Let arms take turns until the board is settled."""
        self._task = task if self.settings.automatic else ""
        self._timeline = timeline = self._new_timeline()
        policy = policy_for(task, self.settings, self.selection, board.problem)
        gauges = Gauges(task, policy.model.steers)

        def arm(name: str) -> Arm:
            if name not in self._arms:
                self._arms[name] = FeatureArm(name, board.budget()) if name == FEATURES else make(name, gauges)
            return self._arms[name]

        loop.run(arm, policy, board, timeline, jobs)
        if board.status == "UNKNOWN" and not board.stopped_by:
            refusal = self._arms[policy.fallback or policy.model.algorithms[0]].refusal
            assert refusal is not None
            raise refusal

    def take_stock(self) -> None:
        result, seconds = self.result, self.result.seconds
        measuring = self._arms.get(FEATURES)
        seconds["total"] = time.perf_counter() - self._started
        seconds["features"] = self.selection.seconds + (measuring.seconds if measuring else 0)
        lowering = self.board.engines.seconds if self.board else 0
        seconds["read"] = seconds["total"] if self._read_seconds is None else self._read_seconds + lowering
        seconds["solve"] = max(0.0, seconds["total"] - seconds["read"] - seconds["features"])
        if self._arms and self.board:
            self._take_stock_of_turns(self.board)
        elif self.board:
            self._take_stock_of_one_turn()
        result.nodes = sum(worker.nodes for worker in self.workers)
        if self.workers:
            result.statistics = self.workers[-1].statistics()

    def _take_stock_of_turns(self, board: Board) -> None:
        result, timeline, arms = self.result, self._timeline, dict(self._arms)
        result.status, result.stopped_by = board.status, board.stopped_by or result.stopped_by
        result.timeline = list(timeline.entries)
        result.notes = list(course(self._task, self.selection, timeline)) if self._task else []
        last = timeline.last.turn.algorithm if timeline.last else FEATURES
        if (name := board.credited or last) == FEATURES and not board.credited:
            name = next((each for each in reversed(arms) if each != FEATURES), name)
        if arm := arms.get(name):
            result.algorithm = result.algorithm if arm.ran == FEATURES else arm.ran
            if worker := getattr(arm, "worker", None):
                self.workers = [*(each for each in self.workers if each is not worker), worker]
        for each in arms.values():
            if isinstance(each, WorkingArm) and each.ran != each.spec:
                result.notes.append(f"{each.spec} handed the job to {each.ran}")

    def _take_stock_of_one_turn(self) -> None:
        result, timeline = self.result, Timeline()
        ran = self.workers[-1].handed_to if self.workers else stand_in(result.algorithm, self._job)
        if ran and ran != result.algorithm:
            result.notes.append(f"{result.algorithm} handed the job to {ran}")
            result.algorithm = ran
        if result.seconds["features"]:
            timeline.add(Report(Turn(FEATURES, 0), "measured", result.seconds["features"]))
        outcome = OUTCOMES[result.status] if result.complete else "stopped"
        timeline.add(Report(Turn(result.algorithm, 0), outcome, result.seconds["solve"]))
        result.timeline = timeline.entries


class SolveRun(Run[SolveResult]):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self.result = SolveResult(algorithm=settings.algorithm)
        self.codes: list[int] = []
        """The last solution, as the problem codes it."""

    def first(self) -> SolveResult:
        """One solution, or with an objective the best."""
        with self.attempt():
            jobs = self.settings.jobs
            board = self.open("solve", separate=jobs > 1)

            def arm(name: str, gauges: Gauges) -> Arm:
                spec = spec_of(name)
                stated = name in self.selection.commands or is_library(spec)
                return SolverArm(name, board.budget(), spec, None if stated else gauges, self._worker)

            self.schedule("search" if board.problem.objective is None else "optimise", board, arm, jobs)
        return self.result

    def each(self) -> Iterator[dict[str, Value]]:
        """Turns would repeat solutions, so `auto` here picks just a consistency."""
        with self.attempt():
            problem, engine = self.prepare("list")
            spec = self.settings.algorithm
            if self.settings.automatic:
                spec = self.selection.advise("search", engine.network)[0][0]
            for found in self.solver(engine, spec).solutions():
                codes = engine.network.integers(found)[: len(problem.names)]
                if faults := problem.violations(codes):
                    raise AssertionError(f"{spec} found a wrong solution, which is a bug: {faults[0]}")
                self.result.status = "SAT"
                yield self._accept(problem, codes)
                self.budget.check()
            if self.result.solution is None:
                raise Refuted

    def _accept(self, problem: Problem, codes: list[int]) -> dict[str, Value]:
        self.codes = codes
        self.result.solution = {name: problem.decode(n, codes[n]) for n, name in enumerate(problem.names)}
        return self.result.solution

    def _improved(self) -> None:
        if self.settings.on_solution is not None:
            self.result.status = "SAT"
            self._take_best()
            self.settings.on_solution(self.result)

    def _take_best(self) -> None:
        if (board := self.board) is None:
            return
        best, least_cost, problem = board.best, board.least_cost, board.problem
        if best is not None:
            self._accept(problem, best[0])
        if problem.objective is not None and board.status != "UNSAT":
            self.result.objective = None if best is None else problem.costing.value(best[1])
            self.result.bound = problem.costing.value(least_cost if best is None else min(least_cost, best[1]))

    def take_stock(self) -> None:
        super().take_stock()
        self._take_best()

    def _worker(self, spec: str, engine: Engine | None, budget: Budget) -> Solver:
        assert self.board is not None
        engines = self.board.engines
        if engine is not None:
            solver = self.solver(engine, spec)
            if isinstance(solver, TreeSearch) and not engines.separate:
                first = next(worker for worker in self.workers if isinstance(worker, TreeSearch))
                solver.search.share_nogoods(first.search)
            return solver
        self.result.algorithm = spec
        if template := (self.settings.solvers or {}).get(spec):
            from .external import ExternalSolver

            solver = ExternalSolver(spec, template, engines.stated, budget)
        else:
            solver = build_stated_solver(spec, engines.stated, budget, self.settings.seed)
        self.workers.append(solver)
        return solver


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Earlier releases had CountRun here."""
        if name != "CountRun":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .counting import CountRun

        return CountRun
