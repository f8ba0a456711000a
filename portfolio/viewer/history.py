"""What happened when in a run: its turns, and its objective and bound."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from portfolio.solvers import Problem, objective_text

from .overview import Data

MOST_MARKS = 1000
"""Of turns, and of changes in the objective. Past it, half are dropped."""


class History:
    """Times are seconds since `start`."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._started: float | None = None
        self._ended: float | None = None
        self._running: dict[str, Data] = {}
        self._turns: list[Data] = []
        self._seconds: dict[str, float] = {}
        self._counts: Counter[str] = Counter()
        self._costs: list[tuple[float, int | None, int, str]] = []

    def start(self) -> None:
        self._started = self._clock()

    def finish(self, outcome: str) -> None:
        """`outcome` is that of any turn still running."""
        for algorithm in list(self._running):
            self.end(algorithm, outcome)
        self._ended = self.seconds

    @property
    def seconds(self) -> float:
        if self._ended is not None:
            return self._ended
        return 0.0 if self._started is None else round(self._clock() - self._started, 6)

    def begin(self, algorithm: str, stage: str) -> None:
        self._running[algorithm] = {"algorithm": algorithm, "stage": stage, "start": self.seconds, "outcome": "running"}
        self._seconds.setdefault(algorithm, 0)
        self._counts[algorithm] += 1

    def end(self, algorithm: str, outcome: str) -> Data:
        turn = {**self._running.pop(algorithm), "end": self.seconds, "outcome": outcome}
        self._seconds[algorithm] += turn["end"] - turn["start"]
        if len(self._turns) >= MOST_MARKS:
            self._turns = sorted(self._turns, key=lambda each: each["start"] - each["end"])[: MOST_MARKS // 2]
        self._turns.append(turn)
        return turn

    def note_costs(self, best: int | None, least: int, finder: str) -> None:
        least = max(least, self._costs[-1][2]) if self._costs else least
        least = least if best is None else min(least, best)
        if self._costs and self._costs[-1][1:3] == (best, least):
            return
        if len(self._costs) >= MOST_MARKS:
            del self._costs[1:-1:2]
        self._costs.append((self.seconds, best, least, finder))

    def turns(self) -> list[Data]:
        return [*self._turns, *({**turn, "end": self.seconds} for turn in self._running.values())]

    def totals(self) -> list[Data]:
        """For each algorithm, in the order of their first turns."""
        so_far = {name: self.seconds - turn["start"] for name, turn in self._running.items()}
        return [
            {"algorithm": name, "seconds": seconds + so_far.get(name, 0), "turns": self._counts[name]}
            for name, seconds in self._seconds.items()
        ]

    def progress(self, problem: Problem) -> list[Data]:
        """Values are text, since JavaScript would round them, and `lex` has several."""

        def text(cost: int) -> str:
            return objective_text(problem.costing.value(cost)).replace(" ", ", ")

        return [
            {"seconds": seconds, "objective": None if best is None else text(best), "bound": text(least), "by": finder}
            for seconds, best, least, finder in self._costs
        ]
