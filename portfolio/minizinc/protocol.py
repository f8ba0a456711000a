"""One run on a FlatZinc file, told as MiniZinc's guide for solvers prescribes."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Callable
from typing import NamedTuple

from portfolio.solvers import Budget, InputError, Problem, UnsupportedError, flatzinc_solution, without_solution

from ..results import SolveResult
from ..running import SolveRun
from ..settings import Settings


class Flags(NamedTuple):
    every: bool = False
    intermediate: bool = False
    most: int | None = None
    free: bool = False
    statistics: bool = False
    verbose: bool = False


class Conversation:
    """`finish` may be called at any moment of `solve`, and from another thread."""

    def __init__(self, read: Callable[[], Problem], settings: Settings, budget: Budget, flags: Flags) -> None:
        self.flags = flags
        self.run = SolveRun(lambda _: read(), settings, budget)
        self._read = read
        self._printed: set[bytes] = set()
        self._exhausted = False
        self._read_seconds = 0.0

    def solve(self) -> None:
        problem, settings, flags = None, self.run.settings, self.flags
        with self.run.attempt():
            problem = self._read()
        if problem is None:
            return
        self._read_seconds = self.run.result.seconds["total"]
        if problem.annotations is None:
            raise InputError(f"{problem.source}: this is not FlatZinc; `portfolio solve` reads it")
        if flags.free:
            problem.annotations = problem.annotations._replace(phases=())
        if problem.objective is not None:
            announces = flags.every or flags.intermediate
            self._start(problem, settings._replace(on_solution=self._print_best if announces else None)).first()
            self._exhausted = self.run.result.status in ("OPTIMAL", "UNSAT")
        elif flags.most == 1 or not (flags.every or flags.most is not None):
            self._exhausted = self._start(problem, settings).first().status == "UNSAT"
        elif problem.annotations.assumed_bounds:
            self._list_one_by_one(problem, settings)
        else:
            self._list(problem, settings)

    def _start(self, problem: Problem, settings: Settings) -> SolveRun:
        self.run = SolveRun(problem, settings, self.run.budget)
        return self.run

    def _list(self, problem: Problem, settings: Settings) -> None:
        follows = settings.automatic and problem.annotations and problem.annotations.phases
        run = self._start(problem, settings._replace(algorithm="annotated") if follows else settings)
        try:
            for _ in run.each():
                self._print_best()
                if len(self._printed) == self.flags.most:
                    return
        except UnsupportedError:
            self._list_one_by_one(problem, settings)
        else:
            self._exhausted = run.result.complete

    def _list_one_by_one(self, problem: Problem, settings: Settings) -> None:
        """For a problem that only a library can take."""
        rest: Problem | None = problem
        while rest is not None and self._start(rest, settings).first().solution is not None:
            self._print_best()
            if len(self._printed) == self.flags.most:
                return
            rest = without_solution(rest, self.run.codes)
        self._exhausted = self.run.result.complete

    def _print_best(self, _: SolveResult | None = None) -> None:
        """Solutions that differ only where the model shows nothing are one, unless their objectives differ."""
        problem, result = self.run.problem, self.run.result
        if problem is None or result.solution is None:
            return
        text = flatzinc_solution(problem, self.run.codes)
        if (mark := hashlib.blake2b(f"{text}{result.objective}".encode(), digest_size=16).digest()) in self._printed:
            return
        self._printed.add(mark)
        if self.flags.statistics and result.objective is not None:
            text += _statistics({"objective": result.objective, "objectiveBound": result.bound})
        sys.stdout.write(f"{text}----------\n")
        sys.stdout.flush()

    def finish(self) -> None:
        self._print_best()
        if not self._printed:
            print("=====UNSATISFIABLE=====" if self._exhausted else "=====UNKNOWN=====")
        elif self._exhausted and (name := self._at_an_assumed_bound()):
            print(f"warning: {name} is at the bound assumed for it, so the model may be unbounded", file=sys.stderr)
        elif self._exhausted:
            print("==========")
        if self.flags.statistics:
            sys.stdout.write(_statistics(self._figures()))
        if self.flags.verbose:
            print(*self.run.result.notes, f"algorithm {self.run.result.algorithm}", sep="\n", file=sys.stderr)
        sys.stdout.flush()

    def _at_an_assumed_bound(self) -> str | None:
        problem, codes = self.run.problem, self.run.codes
        if problem is None or problem.annotations is None or problem.objective is None:
            return None
        priced = set(problem.objective.scope)
        ends = [(number, end) for number, end in problem.annotations.assumed_bounds if number in priced]
        return next((problem.names[number] for number, end in ends if codes[number] == end), None)

    def _figures(self) -> dict[str, object]:
        problem, result = self.run.problem, self.run.result
        workers = [worker.statistics() for worker in self.run.workers]
        return {
            "objective": result.objective,
            "objectiveBound": result.bound,
            "nSolutions": len(self._printed),
            "variables": problem and len(problem.names),
            "propagators": problem and len(problem.constraints),
            "nodes": result.nodes,
            **{name: int(sum(each.get(name, 0) for each in workers)) for name in ("failures", "restarts")},
            "initTime": round(self._read_seconds + result.seconds["read"], 6),
            "solveTime": round(result.seconds["total"] - result.seconds["read"], 6),
            "algorithm": f'"{result.algorithm}"',
        }


def _statistics(figures: dict[str, object]) -> str:
    lines = [f"%%%mzn-stat: {name}={value}\n" for name, value in figures.items() if value is not None]
    return "".join(lines) + "%%%mzn-stat-end\n"
