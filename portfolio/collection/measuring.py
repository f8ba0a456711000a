"""The measurements themselves. Each is made in a forked process of its own, and leaves as one record."""

from __future__ import annotations

import contextlib
import json
import os
import resource
import signal
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from portfolio import features
from portfolio.solvers import (
    Budget,
    Engine,
    Found,
    Limits,
    Paused,
    Problem,
    SearchOptions,
    Stopped,
    Tabulated,
    UnsupportedError,
    build_minimiser,
    build_solver,
    build_stated_solver,
    load,
    plugins,
    resolve,
)

from ..auto.trials import run_minimal_trials, run_probe, run_search_trials
from ..external import ExternalSolver
from .cases import Case, cases_of, fingerprint

Record: TypeAlias = dict[str, Any]

READING_ALLOWANCE = 60.0
"""Seconds, beyond the cut-off, for reading a file and finding its cases."""


def _cpu_seconds() -> float:
    """While a CPU timer is set, Linux advances `time.process_time` only with each tick of several milliseconds."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


def isolated(work: Callable[[], Record], cutoff: float) -> Record:
    """Whatever becomes of the process, the record has a `status`, and the CPU `seconds` that it used."""
    reading, writing = os.pipe()
    child = os.fork()
    if not child:
        try:
            # Nothing handles these signals, so they end the process even inside a call that never polls.
            signal.setitimer(signal.ITIMER_PROF, cutoff + 0.02)
            signal.setitimer(signal.ITIMER_REAL, 10 * cutoff + 10)
            with open(writing, "w") as pipe:
                json.dump(_timed(work), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading) as pipe:
        text = pipe.read()
    _, ended, usage = os.wait4(child, 0)
    with contextlib.suppress(ValueError):
        record: Record = json.loads(text)
        return {**record, "status": "timeout", "seconds": cutoff} if record["seconds"] > cutoff else record
    code = os.waitstatus_to_exitcode(ended)
    if -code in (signal.SIGPROF, signal.SIGALRM):
        return {"status": "timeout", "seconds": cutoff}
    # The kernel answers a lack of memory with SIGKILL.
    status = "memout" if code == -signal.SIGKILL else "crash"
    return {"status": status, "seconds": usage.ru_utime + usage.ru_stime, "error": f"the process ended with {code}"}


def _timed(work: Callable[[], Record]) -> Record:
    started = _cpu_seconds()
    try:
        record = {"status": "ok", **work()}
    except Stopped as stop:
        record = {"status": "memout"} if stop.reason == "memory" else {"status": "timeout", "seconds": float("inf")}
    except MemoryError:
        record = {"status": "memout"}
    except Exception as error:
        status = "not_applicable" if isinstance(error, UnsupportedError) else "crash"
        text = traceback.format_exc() if plugins.is_blamed(error) else f"{type(error).__name__}: {error}"
        record = {"status": status, "error": text}
    return {"seconds": round(_cpu_seconds() - started, 6), **record}


def _search(case: Case, spec: str, budget: Budget) -> Record:
    started = _cpu_seconds()
    solver = build_solver(spec, Engine(case.network, budget), SearchOptions())
    found = solver.solve()
    seconds = _cpu_seconds() - started
    signal.setitimer(signal.ITIMER_PROF, 0)  # Checking is not part of the run.
    if found is not None and case.problem is not None:
        codes = case.network.integers(found)[: len(case.problem.names)]
        if faults := case.problem.violations(codes):
            raise AssertionError(f"a wrong solution: {faults[0]}")
    return {"answer": "UNSAT" if found is None else "SAT", "seconds": round(seconds, 6)}


def _minimal(case: Case, spec: str, budget: Budget) -> Record:
    started = _cpu_seconds()
    engine = Engine(case.network, budget)
    satisfiable = build_minimiser(spec, engine, SearchOptions()).run()
    seconds = _cpu_seconds() - started
    signal.setitimer(signal.ITIMER_PROF, 0)
    tables = [number for number, each in enumerate(case.network.constraints) if isinstance(each, Tabulated)]
    tuples = sum(len(engine.live_rows(number)) for number in tables if satisfiable)
    answer = f"{engine.sizes().sum()} values, {tuples} tuples" if satisfiable else "UNSAT"
    return {"answer": answer, "seconds": round(seconds, 6)}


def _external(problem: Problem, name: str, template: str, job: Record) -> Record:
    signal.setitimer(signal.ITIMER_PROF, 0)  # The conversion is not timed.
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


def _library(case: Case, spec: str, job: Record) -> Record:
    """It is timed by the clock, with its process's start."""
    if job["task"] != "search" or case.problem is None:
        raise UnsupportedError(f"{spec} only searches whole instances")
    started = time.monotonic()
    with contextlib.closing(build_stated_solver(spec, case.problem, Budget(job["cutoff"], job["memory"]))) as solver:
        answer = solver.ask()
        seconds = time.monotonic() - started
    signal.setitimer(signal.ITIMER_PROF, 0)
    if isinstance(answer, Paused):
        raise Stopped(answer.reason)
    if isinstance(answer, Found) and (faults := case.problem.violations(answer.values)):
        raise AssertionError(f"a wrong solution: {faults[0]}")
    return {"answer": "SAT" if isinstance(answer, Found) else "UNSAT", "seconds": round(seconds, 6)}


def _run(case: Case, algorithm: str, job: Record) -> Record:
    if algorithm in job["solvers"] and case.problem is not None:
        return _external(case.problem, algorithm, job["solvers"][algorithm], job)
    if resolve(algorithm)[0].stated is not None:
        return _library(case, algorithm, job)
    return (_minimal if job["task"] == "minimal" else _search)(case, algorithm, Budget(memory=job["memory"]))


def _step(case: Case, step: str, job: Record) -> Record:
    budget = Budget(memory=job["memory"])
    finished: object
    if step == features.PAIRED_GROUP:
        trials = run_minimal_trials if job["task"] == "minimal" else run_search_trials
        found, finished = trials(case.network, budget)
    elif step in features.PROBES[job["task"]]:
        found, finished = run_probe(job["task"], case.network, budget, step)
    else:
        return {"features": features.measure(case.network, [step], budget)}
    return {"features": found, "status": "presolved" if finished else "ok"}


def _cases(job: Record) -> Iterator[Case]:
    budget = Budget(job["cutoff"] + READING_ALLOWANCE, job["memory"])
    with warnings.catch_warnings(action="ignore"):
        problem = load(job["path"], budget=budget, **{**job["reading"], "limits": Limits(*job["reading"]["limits"])})
    return cases_of(problem, job["cases"], job["most_clusters"], budget)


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
    for cluster, kind, name in job.get("wanted", ()):
        measure = _step if kind == "step" else _run
        record = isolated(lambda: measure(cases[cluster], name, job), job["cutoff"])  # noqa: B023
        yield {"kind": kind, "cluster": cluster, "name": name, **record}
