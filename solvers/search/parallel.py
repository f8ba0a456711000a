"""Several cores on one network. The kernels release the interpreter's lock, so threads are enough."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import TypeVar

from ..catalogue.registry import build_minimiser
from ..core.budget import Budget, Stopped
from ..core.engine import Engine
from ..errors import UnsupportedError
from .marks import Marks
from .minimal import AllSol
from .minimiser import Minimiser
from .options import SearchOptions

Answer = TypeVar("Answer")

PARTS_PER_JOB = 24


def race(budget: Budget, entrants: Sequence[Callable[[Budget], Answer]]) -> tuple[int, Answer]:
    """The position and answer of the first to finish. Every thread has ended by then. A refusal only drops one."""
    budgets = [budget.branch() for _ in entrants]
    with ThreadPoolExecutor(len(entrants)) as pool:
        try:
            running = {pool.submit(entrant, budgets[place]): place for place, entrant in enumerate(entrants)}
            while True:
                finished = next(iter(wait(running, return_when=FIRST_COMPLETED).done))
                place = running.pop(finished)
                if not (running and isinstance(finished.exception(), UnsupportedError)):
                    return place, finished.result()
        finally:
            for each in budgets:
                each.stop("outrun")


class SharedMinimiser(Minimiser):
    """PerTuple or AllSol in several threads, on one set of marks. It cannot go on after a stop.

    PerTuple's threads claim values and tuples. AllSol's take parts of the search space from one list.
    """

    def __init__(self, engine: Engine, spec: str, search: SearchOptions, jobs: int, seed: int = 0) -> None:
        self._engine = engine
        self._marks = Marks.of(engine)
        self._engines = [Engine(engine.network, engine.budget.branch(), seed + job) for job in range(jobs)]
        for each in self._engines:
            Marks.of(each, self._marks).adopt_deletions(self._marks)
        self._workers = [build_minimiser(spec, each, search) for each in self._engines]

    @property
    def nodes(self) -> int:
        return sum(worker.nodes for worker in self._workers)

    def statistics(self) -> dict[str, float]:
        return {"solutions": sum(Marks.of(each).solution_count for each in (self._engine, *self._engines))}

    def _parts(self) -> list[tuple[tuple[int, int], ...]]:
        """Every assignment of a few variables that have small domains and many constraints."""
        sizes = self._engine.sizes().tolist()
        degrees = [0] * len(sizes)
        for variable in itertools.chain.from_iterable(self._engine.network.scopes):
            degrees[variable] += 1
        splitting: list[int] = []
        for variable in sorted(range(len(sizes)), key=lambda each: sizes[each] / (degrees[each] + 1)):
            if math.prod(sizes[each] for each in splitting) >= PARTS_PER_JOB * len(self._workers):
                break
            if 1 < sizes[variable] <= 4096:
                splitting.append(variable)
        choices = [[(variable, value) for value in self._engine.domain(variable).tolist()] for variable in splitting]
        return list(itertools.product(*choices))

    def run(self) -> bool:
        parts = iter(self._parts())

        def work(worker: Minimiser) -> None:
            try:
                if isinstance(worker, AllSol):
                    for part in parts:
                        worker.enumerate_part(part)
                else:
                    worker.run()
            except BaseException as error:
                self._stop(error.reason if isinstance(error, Stopped) else "outrun")
                raise

        with ThreadPoolExecutor(len(self._workers)) as pool:
            try:
                errors = [future.exception() for future in [pool.submit(work, each) for each in self._workers]]
            finally:
                self._stop("outrun")
        # The threads adopt each other's refutations, so one that lost its trail may have misled them all.
        if not any(each.lost for each in self._engines):
            for each in self._engines:
                self._marks.adopt_deletions(Marks.of(each))
        # A thread that fails stops the others, so its own error is the one to report.
        for error in sorted(filter(None, errors), key=lambda each: isinstance(each, Stopped)):
            raise error
        satisfiable = self.statistics()["solutions"] > 0
        if satisfiable and isinstance(self._workers[0], AllSol):
            self._marks.delete_unmarked()
        return satisfiable

    def _stop(self, reason: str) -> None:
        for each in self._engines:
            each.budget.stop(reason)
