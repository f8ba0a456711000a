"""The runs that reduce a problem: `minimal` and `filter`."""

from __future__ import annotations

from portfolio.solvers import Budget, Engine, Minimiser, Refuted, Remainder, build_minimiser, build_propagator, resolve

from .auto.arms import Arm, MinimiserArm
from .auto.probes import Gauges
from .network_result import NetworkResult
from .running import Reader, Run
from .settings import Settings, Source

SHAREABLE = ("pertuple", "allsol")


class NetworkRun(Run[NetworkResult]):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self.result = NetworkResult(algorithm=settings.algorithm)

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

    def minimal(self) -> NetworkResult:
        def arm(name: str, gauges: Gauges) -> Arm:
            return MinimiserArm(name, self.budget, gauges, self._minimiser, self.settings.jobs)

        with self.attempt():
            self.schedule("minimal", self.open("minimal"), arm)
        if not self.result.complete and any(worker.statistics().get("solutions") for worker in self.workers):
            self.result.status = "SAT"
        if self.settings.jobs > 1 and not self.settings.automatic and not _is_shareable(self.settings.algorithm):
            note = f"{self.settings.algorithm} runs on one core; only {' and '.join(SHAREABLE)} share their work"
            self.result.notes.append(note)
        if self.problem is not None:
            self.result._remainder = Remainder(self.problem, self.engine)
        return self.result

    def _minimiser(self, engine: Engine, spec: str, shared: bool) -> Minimiser:
        self.result.algorithm, settings = spec, self.settings
        minimiser: Minimiser
        if shared and _is_shareable(spec):
            from portfolio.solvers import SharedMinimiser

            minimiser = SharedMinimiser(engine, spec, settings.search, settings.jobs, settings.seed)
        else:
            minimiser = build_minimiser(spec, engine, settings.search)
        self.enlist(minimiser, spec)
        return minimiser


def _is_shareable(spec: str) -> bool:
    return resolve(spec)[0].name in SHAREABLE
