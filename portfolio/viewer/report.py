"""`solve --report`: the end of a run, as a page."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from portfolio.solvers import Budget, Problem, Stopped

from .frames import Camera, solution_picture
from .observed import ObservedRun
from .overview import Data, budget_for_a_part, network_to_show, overview
from .page import static_page


class ReportedRun(ObservedRun):
    def save(self, path: str, budget: Budget | None = None) -> None:
        budget = budget or self.budget.for_output()
        problem, engine = self.problem or Problem({}), self.engine
        network = None if engine is None else engine.network
        if network is None and self.problem is not None:
            with suppress(Stopped):
                network = network_to_show(problem, self.settings, budget_for_a_part(budget, self.settings))
        frame: Data = {**self.facts(), "phase": "finished", "notes": []}
        if self.settings.jobs > 1:
            frame["notes"].append("Of the searches that ran at once, at most one is counted by depth.")
        if frame["listing"] and self.settings.automatic:
            frame["notes"].append("Turns would repeat solutions, so auto lists them under one consistency.")
        if (codes := self.best_codes) is not None:
            frame["picture"] = solution_picture(problem, network, codes)
        elif engine is not None:
            frame["picture"] = Camera(problem, engine).picture()
        Path(path).write_text(static_page(overview(problem, network, self.settings, budget), frame), encoding="utf-8")
