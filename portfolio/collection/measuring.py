"""The measurements of one file. Each leaves as one record."""

from __future__ import annotations

import contextlib
import math
import warnings
from collections.abc import Iterator

from portfolio import features
from portfolio.models import NETWORK, Turn
from portfolio.solvers import (
    Budget,
    Engine,
    Found,
    Limits,
    Network,
    Paused,
    Problem,
    Refuted,
    SearchOptions,
    Solver,
    Stopped,
    Tabulated,
    UnsupportedError,
    build_minimiser,
    build_solver,
    build_stated_solver,
    load,
    network_cost,
    normalise,
)

from ..auto.arms import SolverArm
from ..auto.board import Board
from ..auto.engines import Engines
from ..auto.plans import is_library
from ..auto.probes import Gauges
from ..auto.trials import run_minimal_trials, run_probe, run_search_trials
from ..external import ExternalSolver
from .cases import Case, cases_of, fingerprint
from .isolation import ProcessorBudget, Record, Tell, followed, isolated, stop_timer, timed

READING_ALLOWANCE = 60.0
"""Seconds, beyond the cut-off, for reading a file and finding its cases."""


def _verdict(problem: Problem, codes: list[int] | None, seconds: float) -> Record:
    stop_timer()
    if codes is not None and (faults := problem.violations(codes[: len(problem.names)])):
        raise AssertionError(f"a wrong solution: {faults[0]}")
    return {"answer": "UNSAT" if codes is None else "SAT", "seconds": seconds}


def _search(problem: Problem, network: Network, spec: str, budget: ProcessorBudget) -> Record:
    found = build_solver(spec, Engine(network, budget), SearchOptions()).solve()
    seconds = budget.used()
    return _verdict(problem, None if found is None else network.integers(found), seconds)


def _library(problem: Problem, spec: str, budget: ProcessorBudget) -> Record:
    with contextlib.closing(build_stated_solver(spec, problem, budget)) as budget.library:
        answer = budget.library.ask()
        seconds = budget.used()
    if isinstance(answer, Paused):
        raise Stopped(answer.reason)
    return _verdict(problem, answer.values if isinstance(answer, Found) else None, seconds)


def _optimise(problem: Problem, network: Network | None, spec: str, budget: ProcessorBudget, tell: Tell) -> Record:
    """One endless turn of the arm that `solve` would use, so the checks of its solutions are timed too."""

    def build(_: str, engine: Engine | None, __: Budget) -> Solver:
        if engine is not None:
            return build_solver(spec, engine, SearchOptions())
        budget.library = build_stated_solver(spec, problem, budget)
        return budget.library

    def announce() -> None:
        assert board.best is not None
        tell(budget.used(), board.best[1])

    engines = Engines(problem, {}, budget, lambda built, *_: Engine(built, budget), network=network)
    board = Board(problem, engines, announce)
    arm = SolverArm(spec, budget, spec, None if network is None else Gauges("optimise"), build)
    arm.take(Turn(spec, math.inf), board)
    seconds = budget.used()
    if arm.worker is not None:
        arm.worker.close()
    if arm.refusal or board.stopped_by:
        raise arm.refusal or Stopped(board.stopped_by or "")
    return {"answer": "UNSAT" if board.best is None else f"OPTIMAL {board.best[1]}", "seconds": seconds}


def _minimal(network: Network, spec: str, budget: ProcessorBudget) -> Record:
    engine = Engine(network, budget)
    satisfiable = build_minimiser(spec, engine, SearchOptions()).run()
    seconds = budget.used()
    stop_timer()
    tables = [number for number, each in enumerate(network.constraints) if isinstance(each, Tabulated)]
    tuples = sum(len(engine.live_rows(number)) for number in tables if satisfiable)
    answer = f"{engine.sizes().sum()} values, {tuples} tuples" if satisfiable else "UNSAT"
    return {"answer": answer, "seconds": seconds}


def _external(problem: Problem, name: str, template: str, job: Record) -> Record:
    stop_timer()  # The conversion is not timed.
    solver = ExternalSolver(name, template, problem, Budget())
    try:
        solver.prepare()
        solver.budget = Budget(job["cutoff"] + 0.5, job["memory"])
        found = solver.solve_stated()
    except UnsupportedError as error:
        return {"status": "crash", "error": str(error)}
    finally:
        solver.close()
    return {"answer": "UNSAT" if found is None else "SAT", "seconds": round(solver.cpu_seconds, 6)}


class _Subject:
    """A case, whose network is built and timed when a measurement first needs it."""

    def __init__(self, case: Case, job: Record) -> None:
        self.problem, self.job = case.problem, job
        self.network = case.network if job["task"] == "minimal" else None
        self._built: Record | None = {"status": "ok", "seconds": 0.0} if self.network else None

    def built(self) -> Record:
        if self._built is None:
            record = timed(self._build)
            self._built = {**record, "seconds": min(record["seconds"], self.job["cutoff"])}
        return self._built

    def _build(self) -> Record:
        assert self.problem is not None
        if network_cost(self.problem).bytes > self.job["memory"]:
            raise Stopped("memory")
        try:
            self.network = normalise(self.problem, ProcessorBudget(self.job["cutoff"], self.job["memory"]))
        except Refuted:
            return {"status": "presolved", "answer": "UNSAT"}
        return {}

    def measure(self, kind: str, name: str) -> Record:
        job, problem = self.job, self.problem
        if kind == "step" and name == NETWORK:
            return self.built()
        if kind == "step" and name in features.STATED_GROUPS and problem is not None:
            return isolated(lambda: {"features": features.measure_stated(problem, [name])}, job["cutoff"])
        if kind == "run" and (name in job["solvers"] or is_library(name)):
            return {**followed(lambda tell: self._as_stated(name, tell), job["cutoff"]), "stated": True}
        built, network = self.built(), self.network
        if network is None or built["seconds"] >= job["cutoff"]:
            status = "ok" if kind == "run" and built["status"] == "presolved" else built["status"]
            return {**built, "status": status, "seconds": 0.0}
        if kind == "step":
            return isolated(lambda: self._step(network, name), job["cutoff"])
        left = job["cutoff"] - built["seconds"]
        return followed(lambda tell: self._run(network, name, ProcessorBudget(left, job["memory"]), tell), left)

    def _as_stated(self, name: str, tell: Tell) -> Record:
        job, problem = self.job, self.problem
        if job["task"] == "minimal" or problem is None:
            raise UnsupportedError(f"{name} only searches whole instances")
        if name in job["solvers"]:
            return _external(problem, name, job["solvers"][name], job)
        budget = ProcessorBudget(job["cutoff"], job["memory"])
        if job["task"] == "optimise":
            return _optimise(problem, None, name, budget, tell)
        return _library(problem, name, budget)

    def _run(self, network: Network, spec: str, budget: ProcessorBudget, tell: Tell) -> Record:
        if self.job["task"] == "minimal" or self.problem is None:
            return _minimal(network, spec, budget)
        if self.job["task"] == "optimise":
            return _optimise(self.problem, network, spec, budget, tell)
        return _search(self.problem, network, spec, budget)

    def _step(self, network: Network, step: str) -> Record:
        task, budget = self.job["task"], Budget(memory=self.job["memory"])
        finished: object
        if step == features.PAIRED_GROUP:
            found, finished = (run_minimal_trials if task == "minimal" else run_search_trials)(network, budget)
        elif step in features.PROBES[task]:
            found, finished = run_probe(task, network, budget, step)
        else:
            return {"features": features.measure(network, [step], budget)}
        return {"features": found, "status": "presolved" if finished else "ok"}


def _cases(job: Record) -> Iterator[Case]:
    budget = Budget(job["cutoff"] + READING_ALLOWANCE, job["memory"])
    with warnings.catch_warnings(action="ignore"):
        problem = load(job["path"], budget=budget, **{**job["reading"], "limits": Limits(*job["reading"]["limits"])})
    return cases_of(problem, job["task"], job["cases"], job["most_clusters"], budget, identify="wanted" not in job)


def records(job: Record) -> Iterator[Record]:
    """A job without `wanted` lists the file's cases. With it, it measures each [cluster, kind, name]."""
    cases: dict[int, Case] = {}
    remarks = {}
    try:
        for case in _cases(job):
            cases[case.cluster] = case
    except UnsupportedError as refusal:
        if not cases:
            raise
        remarks["no_clusters"] = str(refusal)
    if "wanted" not in job:
        yield {"kind": "file", "cases": [[cluster, fingerprint(case)] for cluster, case in cases.items()], **remarks}
    subjects = {cluster: _Subject(case, job) for cluster, case in cases.items()}
    for cluster, kind, name in job.get("wanted", ()):
        yield {"kind": kind, "cluster": cluster, "name": name, **subjects[cluster].measure(kind, name)}
