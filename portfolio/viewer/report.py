"""`solve --report`: the real run, with its plain searches observed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from portfolio.solvers import Budget, Engine, Problem, Solver, TreeSearch, Watcher

from ..running import Reader, SolveRun
from ..settings import Settings, Source
from .frames import Camera, depth_profile
from .overview import Data, overview
from .page import static_page

Answer = TypeVar("Answer")

TOTALS = ("failures", "restarts")


class ReportedRun(SolveRun):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self._watcher: Watcher | None = None
        self._observed = 0

    def solver(self, engine: Engine, spec: str) -> Solver:
        solver = super().solver(engine, spec)
        if engine is not self.engine:
            return solver
        if isinstance(solver, TreeSearch) and solver.engine is engine:
            self._watcher = self._watcher or Watcher(engine)
            self._watcher.observe(solver.search)
            self._observed += 1
        else:
            solver.ask = partial(self._uncounted, solver.ask)  # type: ignore[method-assign]
        return solver

    def _uncounted(self, work: Callable[..., Answer], *arguments: object) -> Answer:
        """Another kind of search has its turn on the same engine, and its revisions belong to no depth."""
        try:
            return work(*arguments)
        finally:
            if self._watcher is not None:
                self._watcher.skip_calls()

    def _picture(self, problem: Problem, engine: Engine) -> Data:
        """The solution, or else what the search has left at the root."""
        if self.result.solution is not None:
            engine = Engine(engine.network)
            for variable, code in enumerate(self.codes):
                engine.assign(variable, int(engine.network.domains[variable].indexes_of([code])[0]))
        return Camera(problem, engine).picture()

    def save(self, path: str, budget: Budget | None = None) -> None:
        result, engine = self.result, self.engine
        problem = self.problem or Problem({})
        notes = [f"Course of the run: {'; '.join(result.notes)}."] if result.notes else []
        if self._observed < len(self.workers):
            notes.append("Searches that race, and algorithms with a search of their own, are not counted by depth.")
        if result.stopped_by:
            notes.append(f"The run was stopped ({result.stopped_by}), so the answer is incomplete.")
        frame: Data = {"phase": "finished", "status": result.status, "algorithm": result.algorithm, "notes": notes}
        totals = {name: sum(each.statistics().get(name, 0) for each in self.workers) for name in TOTALS}
        frame["counts"] = {"nodes": result.nodes, **totals}
        if engine is not None:
            frame["picture"] = self._picture(problem, engine)
        if self._watcher is not None:
            self._watcher.count_root()
            frame["profile"] = depth_profile(self._watcher)
        network = None if engine is None else engine.network
        page = static_page(overview(problem, network, self.settings, budget or self.budget.for_output()), frame)
        Path(path).write_text(page, encoding="utf-8")
