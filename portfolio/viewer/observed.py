"""The very run that `solve` makes, with its turns recorded and its tree searches observed."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from portfolio.models import FEATURES, Report, Timeline, Turn
from portfolio.solvers import Budget, Engine, Solver, TreeSearch, Watcher

from ..auto.board import Board
from ..auto.plans import is_library, policy_for, spec_of
from ..running import OUTCOMES, Reader, SolveRun
from ..settings import Settings, Source, Value
from .choice import answer, plain_features
from .frames import depth_profile
from .history import History
from .overview import Data

TOTALS = ("failures", "restarts")


class _Announced(Timeline):
    def __init__(self, begun: Callable[[str, str], None], ended: Callable[[str, str], None]) -> None:
        super().__init__()
        self._begun, self._ended = begun, ended

    def begin(self, turn: Turn) -> Turn:
        self._begun(turn.algorithm, turn.stage)
        return super().begin(turn)

    def add(self, report: Report) -> None:
        super().add(report)
        self._ended(report.turn.algorithm, report.outcome)


class ObservedRun(SolveRun):
    """The hooks `on_turn` and `on_better` are called in the search's thread, when nothing is running on the engine."""

    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self.history = History(self.budget.now)
        self.watcher: Watcher | None = None
        self.observed: dict[str, TreeSearch] = {}
        """By spec."""
        self.running: str | None = None
        """The arm whose turn it is."""
        self.solutions = 0
        self.on_watcher: Callable[[Watcher], None] = lambda _: None
        self.on_turn: Callable[[Data], None] = lambda _: None
        self.on_better: Callable[[], None] = lambda: None
        self._built: set[str] = set()
        self._said: dict[bool, Data] = {}

    def open(self, task: str, separate: bool = False) -> Board:
        board = super().open(task, separate)
        self.history.start()
        return board

    def each(self) -> Iterator[dict[str, Value]]:
        for solution in super().each():
            self.solutions += 1
            yield solution

    def solver(self, engine: Engine, spec: str) -> Solver:
        if self._job == "list":
            self._begin(spec, "")
        inner = solver = super().solver(engine, spec)
        while hasattr(inner, "inner"):
            inner = inner.inner
        if engine is self.engine and isinstance(inner, TreeSearch) and inner.engine is engine:
            if self.watcher is None:
                self.watcher = Watcher(engine)
                self.on_watcher(self.watcher)
            if engine.network.cost:
                inner.guide()  # Or it would come between the search and the watcher.
            self.watcher.observe(inner.search)
            self.watcher.at_root = True
            self.observed[spec] = inner
        self._built.add(spec)
        return solver

    def kind(self, arm: str) -> str:
        """`features`, `library`, `tree` for an observed search, `other`, or `unbuilt`."""
        spec = spec_of(arm)
        if arm == FEATURES:
            return FEATURES
        if spec in self.observed:
            return "tree"
        if spec in self._built:
            return "other"
        return "library" if arm in self.selection.commands or is_library(spec) else "unbuilt"

    def _new_timeline(self) -> Timeline:
        return _Announced(self._begin, self._end)

    def _begin(self, arm: str, stage: str) -> None:
        self.running = arm
        self.history.begin(arm, stage)
        if self.watcher is not None and self.settings.jobs == 1:
            self.watcher.at_root = True

    def _end(self, arm: str, outcome: str) -> None:
        self._settle_calls(arm)
        self.note_costs()
        self.running = None
        self.on_turn(self.history.end(arm, outcome))

    def _settle_calls(self, arm: str) -> None:
        """The revisions of another kind of search on the same engine belong to no depth."""
        if self.watcher is not None and spec_of(arm) in self.observed:
            self.watcher.count_root()
        elif self.watcher is not None and self.settings.jobs == 1:
            self.watcher.skip_calls()

    def _improved(self) -> None:
        super()._improved()
        self.solutions += 1
        self.note_costs()
        self.on_better()

    def note_costs(self) -> None:
        """A library proves bounds all through its turn, before the board hears of them."""
        if (board := self.board) is not None and board.problem.objective is not None and board.status != "UNSAT":
            proven = [each.least_cost for each in self.workers if isinstance(each, Solver)]
            least = max(each for each in (board.least_cost, *proven) if each is not None)
            self.history.note_costs(board.best and board.best[1], least, board.credited)

    def take_stock(self) -> None:
        super().take_stock()
        if self.running is not None:
            self._settle_calls(self.running)
            self.running = None
        self.history.finish(OUTCOMES.get(self.result.status, "optimal") if self.result.complete else "stopped")

    @property
    def best_codes(self) -> list[int] | None:
        """The best solution, or the last of those listed."""
        if self.board is not None and self.board.best is not None:
            return self.board.best[0]
        return None if self.result.solution is None else self.codes

    def _answers(self) -> list[Data]:
        """What the model has said in this run: before any turn, and after the first turns."""
        timeline = self._timeline
        for again, asked in (False, timeline.starter), (True, timeline.choices):
            if self._task and asked and again not in self._said and self.problem is not None:
                model = self.selection.model(self._task)
                absent = policy_for(self._task, self.settings, self.selection, self.problem).absent
                features = timeline.first_asked_with if again else timeline.features
                explanation = (model if again else model.opening or model).explain(features, without=absent)
                self._said[again] = {**answer(explanation), "again": again}
        return list(self._said.values())

    def facts(self) -> Data:
        """All of a frame but its phase, event and picture."""
        result, history, problem = self.result, self.history, self.problem
        statistics = [worker.statistics() for worker in self.workers]
        totals = {name: sum(each.get(name, 0) for each in statistics) for name in TOTALS}
        return {
            "status": "SAT" if self.solutions and result.status == "UNKNOWN" else result.status,
            "stopped_by": result.stopped_by,
            "algorithm": self.running or result.algorithm,
            "seconds": history.seconds,
            "counts": {"nodes": sum(worker.nodes for worker in self.workers), **totals, "solutions": self.solutions},
            "profile": depth_profile(self.watcher),
            "arms": [{**each, "kind": self.kind(each["algorithm"])} for each in history.totals()],
            "turns": history.turns(),
            "progress": history.progress(problem) if problem and result.status != "UNSAT" else [],
            "course": list(result.notes),
            "listing": self._job == "list",
            "answers": self._answers(),
            "features": plain_features(self._timeline.features),
        }
