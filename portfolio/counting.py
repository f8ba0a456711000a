"""One run of `count`."""

from __future__ import annotations

from portfolio.solvers import Budget, Solver

from .results import CountResult
from .running import Reader, Run
from .settings import Settings, Source

COUNTER = "btd"


class CountRun(Run[CountResult]):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self.result = CountResult(algorithm=COUNTER if settings.automatic else settings.algorithm)

    def run(self) -> CountResult:
        with self.attempt():
            problem, engine = self.prepare("count")
            self.result.count = self.solver(engine, self.result.algorithm).count()
            self.result.status = "SAT" if self.result.count else "UNSAT"
            if self.result.count:
                self.result.notes += problem.count_notes(self.settings.assumed_domains(problem))
        return self.result

    def take_stock(self) -> None:
        super().take_stock()
        if not self.result.complete and self.workers and isinstance(solver := self.workers[0], Solver):
            self.result.count = solver.counted
            self.result.status = "SAT" if self.result.count else "UNKNOWN"
