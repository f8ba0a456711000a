"""`solve --report`: the real run, with its plain searches observed."""

from __future__ import annotations

from pathlib import Path

from portfolio.solvers import Budget, Engine, Problem, Solver, TreeSearch, Watcher

from ..running import Reader, SolveRun
from ..settings import Settings, Source
from .frames import Camera, depth_profile
from .overview import Data, overview
from .page import static_page

TOTALS = ("failures", "restarts")


class ReportedRun(SolveRun):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self._watcher: Watcher | None = None
        self._unobserved: list[str] = []

    def solver(self, engine: Engine, spec: str) -> Solver:
        solver = super().solver(engine, spec)
        if isinstance(solver, TreeSearch) and solver.engine is engine:
            self._watcher = solver.search.observer = self._watcher or Watcher(engine)
        else:
            self._unobserved.append(spec)
        return solver

    def _picture(self, problem: Problem, engine: Engine) -> Data:
        """The solution, or else what the search has left at the root."""
        if self.result.solution is not None:
            engine = Engine(engine.network)
            for variable, code in enumerate(self.codes):
                engine.assign(variable, int(engine.network.domains[variable].indexes_of([code])[0]))
        return Camera(problem, engine).picture()

    def save(self, path: str) -> None:
        result, engine = self.result, self.engine
        problem = self.problem or Problem({})
        notes = [f"{note}." for note in result.notes]
        notes += [f"{spec} has a search of its own, which is not counted by depth." for spec in self._unobserved]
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
        page = static_page(overview(problem, engine and engine.network, self.settings), frame)
        Path(path).write_text(page, encoding="utf-8")
