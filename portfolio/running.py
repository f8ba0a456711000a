"""One run of one task: from a problem to a result that is valid at every moment, should the run be stopped."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Any, Generic, TypeVar

from portfolio.solvers import (
    Budget,
    Engine,
    Minimiser,
    Problem,
    Refuted,
    Remainder,
    SearchOptions,
    Solver,
    Stopped,
    TreeSearch,
    build_solver,
    load,
    normalise,
)

from .hybrid import Turns, enough, probe_turns, run_chosen, run_probes
from .results import CountResult, Result, SolveResult
from .selection import Presolved, Selection
from .settings import Settings, Source, Value

Outcome = TypeVar("Outcome", bound=Result)
Reader = Callable[[Budget], Problem]

COUNTER = "btd"


class Run(Generic[Outcome]):
    result: Outcome

    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        self.settings = settings
        self.budget = budget or settings.budget()
        self.problem: Problem | None = None
        self.engine: Engine | None = None
        self.workers: list[Solver | Minimiser] = []
        self._source = source
        self._started = time.perf_counter()
        self.selection = Selection(settings.model, self.budget, settings.solvers or ())

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Turn a refutation or a stop into the result's status."""
        try:
            yield
        except Refuted:
            self.result.status = "UNSAT"
        except Stopped as stop:
            self.result.stopped_by = stop.reason
        except MemoryError:
            self.result.stopped_by = "memory"
        finally:
            self.take_stock()

    def take_stock(self) -> None:
        result, seconds = self.result, self.result.seconds
        result.nodes = sum(worker.nodes for worker in self.workers)
        if self.workers:
            result.statistics = self.workers[-1].statistics()
        seconds["total"] = time.perf_counter() - self._started
        seconds["features"] = self.selection.seconds
        if self.engine is None:
            seconds["read"] = seconds["total"]
        seconds["solve"] = max(0.0, seconds["total"] - seconds["read"] - seconds["features"])

    def prepare(self) -> tuple[Problem, Engine]:
        source = self._source
        if isinstance(source, Problem):
            self.problem = source
        else:
            self.problem = source(self.budget) if callable(source) else load(source, budget=self.budget)
        network = normalise(self.problem, self.budget, self.settings.assumed_domains(self.problem))
        self.engine = Engine(network, self.budget, self.settings.seed)
        self.engine.adviser = self.selection.advise
        self.result.seconds["read"] = time.perf_counter() - self._started
        return self.problem, self.engine

    def solver(self, engine: Engine, spec: str) -> Solver:
        self.result.algorithm = spec
        solver = build_solver(spec, engine, self.settings.search)
        self.workers.append(solver)
        return solver

    @contextmanager
    def following(self, turns: Turns[Any, Any]) -> Iterator[None]:
        """Afterwards the result names the algorithm whose turn it was, and has its statistics."""
        try:
            yield
        finally:
            self.result.algorithm = turns.current
            self.workers.sort(key=lambda worker: worker is turns.workers.get(turns.current))


def _first_solution(solver: Solver, engine: Engine) -> list[int] | None:
    """As integers, which is how a user's own solver answers."""
    if hasattr(solver, "solve_stated"):
        codes: list[int] | None = solver.solve_stated()
        return codes
    found = solver.solve()
    return None if found is None else engine.network.integers(found)


class SolveRun(Run[SolveResult]):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self.result = SolveResult(algorithm=settings.algorithm)
        self.codes: list[int] = []
        """The last solution, as the problem codes it."""
        self._commands = ExitStack()

    def first(self) -> SolveResult:
        with self.attempt(), self._commands:
            problem, engine = self.prepare()
            if self.settings.automatic:
                codes = self._automatic(problem, engine)
            elif self.settings.jobs > 1:
                codes = self._race(engine, [self.settings.algorithm])
            else:
                codes = _first_solution(self.solver(engine, self.settings.algorithm), engine)
            if codes is None:
                raise Refuted
            self._accept(problem, codes)
        return self.result

    def each(self) -> Iterator[dict[str, Value]]:
        """Turns would repeat solutions, so `auto` here picks just a consistency."""
        with self.attempt():
            problem, engine = self.prepare()
            spec = self.settings.algorithm
            if self.settings.automatic:
                spec = self.selection.advise("search", engine.network)[0][0]
            for found in self.solver(engine, spec).solutions():
                yield self._accept(problem, engine.network.integers(found))
                self.budget.check()
            if self.result.solution is None:
                raise Refuted

    def _accept(self, problem: Problem, codes: list[int]) -> dict[str, Value]:
        codes = codes[: len(problem.names)]
        if faults := problem.violations(codes):
            raise AssertionError(f"{self.result.algorithm} found a wrong solution, which is a bug: {faults[0]}")
        self.codes = codes
        self.result.solution = {name: problem.decode(n, codes[n]) for n, name in enumerate(problem.names)}
        self.result.status = "SAT"
        return self.result.solution

    def _command(self, name: str, template: str, problem: Problem, engine: Engine) -> Solver:
        from .external import ExternalSolver

        self.result.algorithm = name
        # The command gets the domains as they are now, which carries the assumptions and the deletions over.
        narrowed = Remainder(problem, engine).narrowed()
        solver = self._commands.enter_context(closing(ExternalSolver(name, template, narrowed, self.budget)))
        self.workers.append(solver)
        return solver

    def _automatic(self, problem: Problem, engine: Engine) -> list[int] | None:
        self.selection.require_task("search")

        def build(spec: str) -> Solver:
            if template := (self.settings.solvers or {}).get(spec):
                return self._command(spec, template, problem, engine)
            solver = self.solver(engine, spec)
            if isinstance(solver, TreeSearch):
                first = next(worker for worker in self.workers if isinstance(worker, TreeSearch))
                solver.search.share_nogoods(first.search)
            return solver

        turns = Turns[Solver, list[int] | None](engine, build, lambda solver: _first_solution(solver, engine))
        alone, notes = self.settings.jobs == 1, self.result.notes
        # The first run may have search options of its own, while the probe follows those that the user has set.
        opens = alone and self.settings.search == SearchOptions()
        before, after = self.selection.probes("search", self.selection.first_run("search") if opens else None)
        try:
            with self.following(turns):
                if (probe := run_probes("search", before, turns)) is not None and alone:
                    trials = probe_turns("search", after, turns, probe)
                    run_chosen("search", self.selection, turns, probe, notes, trials=trials)
        except Presolved as early:
            self.result.algorithm, solver, codes = early.finished
            self.workers.append(solver)
            notes.append(f"the paired probe's run of {self.result.algorithm} was enough")
            return codes
        if turns.answers:
            if not notes:
                notes.append(enough(turns.current))
            return turns.answers[0]
        ranking = self.selection.ranked(self.selection.model("search"), engine.network, probe)
        return self._race(engine, [spec for spec, _ in ranking])

    def _race(self, engine: Engine, ranked: list[str]) -> list[int] | None:
        """Jobs that are left over run the first algorithm with other value orders."""
        from portfolio.solvers import race

        jobs = self.settings.jobs
        varied = [f"search({ranked[0]}, values={'random' if job else 'saved'})" for job in range(jobs)]
        specs = [*ranked, *varied][:jobs]
        self.result.algorithm = specs[0]
        self.result.notes.append(f"racing {' | '.join(specs)}")

        def entrant(job: int, budget: Budget) -> tuple[Solver, list[int] | None]:
            own = Engine(engine.network, budget, self.settings.seed + job)
            own.adviser = engine.adviser
            solver = build_solver(specs[job], own, self.settings.search)
            self.workers.append(solver)
            return solver, _first_solution(solver, own)

        winner, (solver, codes) = race(self.budget, [partial(entrant, job) for job in range(jobs)])
        self.result.algorithm = specs[winner]
        self.workers.sort(key=lambda worker: worker is solver)
        return codes


class CountRun(Run[CountResult]):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self.result = CountResult(algorithm=COUNTER if settings.automatic else settings.algorithm)

    def run(self) -> CountResult:
        with self.attempt():
            self.result.count = self.solver(self.prepare()[1], self.result.algorithm).count()
            self.result.status = "SAT" if self.result.count else "UNSAT"
        return self.result

    def take_stock(self) -> None:
        super().take_stock()
        if not self.result.complete and self.workers and isinstance(solver := self.workers[0], Solver):
            self.result.count = solver.counted
            self.result.status = "SAT" if self.result.count else "UNKNOWN"
