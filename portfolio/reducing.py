"""The runs that reduce a problem: `minimal` and `filter`."""

from __future__ import annotations

from portfolio.solvers import (
    Budget,
    Engine,
    Minimiser,
    Problem,
    Refuted,
    Remainder,
    build_minimiser,
    build_propagator,
    resolve,
    suits_witnesses,
)

from .auto.arms import Arm, MinimiserArm
from .auto.board import Board
from .auto.plans import LEARNER, may_hand_to_learner
from .auto.probes import Gauges
from .network_result import NetworkResult
from .running import Reader, Run
from .settings import Settings, Source

SHAREABLE = ("pertuple", "allsol")
WIDE = 2**16
"""On larger domains, bounds that creep round a cycle take noticeable time and memory."""


class NetworkRun(Run[NetworkResult]):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self.result = NetworkResult(algorithm=settings.algorithm)
        self._values_engine: Engine | None = None

    def take_stock(self) -> None:
        super().take_stock()
        self.result._problem = self.problem

    def filter(self) -> NetworkResult:
        propagator = None
        with self.attempt():
            _, engine = self.prepare("filter")
            if self.settings.automatic:
                self.selection.require_task("search")
                self.result.algorithm = self.selection.advise("search", engine.network)[0][0]
            propagator = build_propagator(self.result.algorithm, engine)
            if not propagator.run():
                raise Refuted
        if propagator is not None:
            self.result.statistics = propagator.statistics()
        if self.problem is not None and self.result.status != "UNSAT":
            learned = propagator.learned() if propagator is not None and self.result.complete else ()
            self.result._remainder = Remainder(self.problem, self.engine, learned)
        return self.result

    def minimal(self, values_only: bool = False) -> NetworkResult:
        def arm(name: str, gauges: Gauges) -> Arm:
            return MinimiserArm(name, self.budget, gauges, self._minimiser, self.settings.jobs)

        result, asked = self.result, self.settings
        result.values_only = values_only
        with self.attempt():
            board = self.open("minimal")
            self._refute_cycles(board)
            if may_hand_to_learner(asked) and (values_only or suits_witnesses(board.problem)):
                self.settings, result.algorithm = asked._replace(algorithm=LEARNER), LEARNER
            if not (values_only and self.settings.algorithm == LEARNER and self._find_values(board.problem)):
                self.schedule("minimal", board, arm)
        if not result.complete and any(worker.statistics().get("solutions") for worker in self.workers):
            result.status = "SAT"
        if self.settings is not asked and not asked.automatic and result.algorithm == LEARNER:
            result.notes.append(f"{asked.algorithm} handed the job to {LEARNER}")
        if asked.jobs > 1 and not self.settings.automatic and not _is_shareable(spec := self.settings.algorithm):
            result.notes.append(f"{spec} runs on one core; only {' and '.join(SHAREABLE)} share their work")
        if self.problem is not None:
            last = self.workers[-1] if self.workers else None
            left = last.tuples_left if isinstance(last, Minimiser) else None
            result._remainder = Remainder(self.problem, self._values_engine or self.engine, (), left, values_only)
        return result

    def _refute_cycles(self, board: Board) -> None:
        if max([domain.size for domain in board.problem.domains], default=0) > WIDE:
            from portfolio.solvers import has_negative_cycle

            if has_negative_cycle(board.engines.network(self.budget), self.budget):
                raise Refuted

    def _find_values(self, problem: Problem) -> bool:
        """False if they are too many for the learning search."""
        from portfolio.solvers import ValueMinimiser

        minimiser = ValueMinimiser.of(problem, self.budget, self.settings.assumed_domains(problem))
        if minimiser is None:
            return False
        self._values_engine = minimiser.engine
        self.enlist(minimiser, LEARNER)
        self.result.status = "SAT" if minimiser.run() else "UNSAT"
        return True

    def _minimiser(self, engine: Engine, spec: str, shared: bool) -> Minimiser:
        self.result.algorithm, settings = spec, self.settings
        minimiser: Minimiser
        if shared and _is_shareable(spec):
            from portfolio.solvers import SharedMinimiser

            minimiser = SharedMinimiser(engine, spec, settings.search, settings.jobs, settings.seed)
        elif settings.algorithm == LEARNER:
            from portfolio.solvers import learning_minimiser

            # It runs alone, so no other algorithm needs to find its tuples in the engine.
            minimiser = learning_minimiser(engine, settings.search, apart=True)
        else:
            minimiser = build_minimiser(spec, engine, settings.search)
        self.enlist(minimiser, spec)
        return minimiser


def _is_shareable(spec: str) -> bool:
    return resolve(spec)[0].name in SHAREABLE
