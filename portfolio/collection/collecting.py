"""`collect`: work out what is not in the journal yet, measure it, and write the scenario."""

from __future__ import annotations

import os
import platform
import shutil
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

from portfolio.features import GROUPS, PAIRED_GROUP, PROBES, STATED_GROUPS
from portfolio.models import NETWORK, Runs, RunsError
from portfolio.solvers import InputWarning, Limits, UsageError, resolve

from ..auto.selection import load_model
from ..extensions import needed_by
from ..external import command_words
from .dispatch import Cluster, Local
from .instances import Instance, find_instances
from .journal import Journal

if TYPE_CHECKING:
    from .isolation import Record

Progress = Callable[[str, int, int], None]
"""Takes the phase, and how many of how many of its steps are done."""

TASKS = ("search", "optimise", "minimal")
DEFAULTS = {"cutoff": 10.0, "memory": 4 * 2**30, "most_clusters": 20}


def _provenance() -> dict[str, str | int]:
    try:
        version = metadata.version("csp-portfolio")
    except metadata.PackageNotFoundError:
        version = "unknown"
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return {"csp-portfolio": version, "processor": names[0] if names else platform.machine()}


def _steps(task: str) -> list[str]:
    """In the order of the solver, so that evaluation charges no later step where one is enough."""
    if task == "minimal":
        return [*PROBES[task], PAIRED_GROUP, *GROUPS]
    stated = [group for group in STATED_GROUPS if group != "objective" or task == "optimise"]
    return [*stated, NETWORK, *GROUPS, *PROBES[task], *([PAIRED_GROUP] if task == "search" else [])]


class _Collection:
    def __init__(self, journal: Journal, workers: Local | Cluster, job: Record, progress: Progress) -> None:
        self.journal = journal
        self.workers = workers
        self.job = job
        self.progress = progress
        self.lock = threading.Lock()

    def _run(self, phase: str, jobs: list[Record], total: int, take: Callable[[Record, Record], None]) -> None:
        done = 0

        def sink(job: Record, record: Record) -> None:
            nonlocal done
            with self.lock:
                if record["kind"] == "failure":
                    warnings.warn(f"skipped {job['name']}: {record['error']}", InputWarning, stacklevel=1)
                else:
                    take(job, record)
                done += 1
                self.progress(phase, done, total)

        self.progress(phase, 0, total)
        self.workers.run(jobs, sink)

    def _job(self, instance: Instance) -> Record:
        return {**self.job, **instance._asdict(), "path": str(instance.path)}

    def survey(self, instances: list[Instance]) -> None:
        """Find the cases of the files that are new."""
        new = {each.digest: each for each in reversed(instances) if each.digest not in self.journal.files}
        names = {record["name"] for record in self.journal.files.values()}

        def take(job: Record, record: Record) -> None:
            name = job["name"] if job["name"] not in names else f"{job['name']}~{job['digest'][:6]}"
            names.add(name)
            if reason := record.pop("no_clusters", None):
                warnings.warn(f"{job['name']} is measured without clusters: {reason}", InputWarning, stacklevel=1)
            self.journal.add({**record, "name": name, "family": job["family"], "digest": job["digest"]})

        self._run("reading", [self._job(each) for each in reversed(new.values())], len(new), take)

    def measure(self, instances: list[Instance], algorithms: list[str]) -> None:
        steps = [("step", step) for step in _steps(self.job["task"])]
        seen: set[str] = set()
        jobs = []
        repeats = empty = 0
        for instance in (each for each in instances if each.digest in self.journal.files):
            wanted = []
            cases = self.journal.files[instance.digest]["cases"]
            empty += not cases
            for cluster, case in cases:
                repeats += case in seen
                for kind, name in () if case in seen else (*steps, *(("run", name) for name in algorithms)):
                    if (case, kind, name) not in self.journal.measured:
                        wanted.append([cluster, kind, name])
                seen.add(case)
            if wanted:
                jobs.append({**self._job(instance), "wanted": wanted})
        if repeats:
            warnings.warn(f"duplicates, measured only once: {repeats}", InputWarning, stacklevel=1)
        if empty:
            warnings.warn(f"files that leave nothing to measure: {empty}", InputWarning, stacklevel=1)

        def take(job: Record, record: Record) -> None:
            case = dict(self.journal.files[job["digest"]]["cases"])[record.pop("cluster")]
            if record["status"] == "crash":
                message = f"{record['name']} crashed on {job['name']}: {record['error']}"
                warnings.warn(message, InputWarning, stacklevel=1)
            record.pop("error", None)
            self.journal.add({**record, "case": case})

        self._run("measuring", jobs, sum(len(job["wanted"]) for job in jobs), take)


def _check(task: str, algorithms: Iterable[str], solvers: Mapping[str, str], cases: str | None) -> None:
    if task not in TASKS:
        raise UsageError(f"the task is search, optimise or minimal, not {task!r}")
    if cases not in (None, "instances", *(("clusters", "both") if task == "minimal" else ())):
        raise UsageError(f"the task {task} cannot take {cases!r} as its cases")
    if solvers and task != "search":
        raise UsageError("a solver's command can join only the task search")
    for name, template in solvers.items():
        if shutil.which(program := command_words(template, name)[0]) is None:
            raise UsageError(f"{name} cannot run {program!r}: there is no such program")
    for spec in algorithms:
        if spec not in solvers and resolve(spec)[0].name == "auto":
            raise UsageError("auto is what the runs will train, so it cannot be among the algorithms")


def collect(
    paths: Iterable[str | os.PathLike[str]] | str | os.PathLike[str],
    *,
    task: str = "search",
    output: str | os.PathLike[str] | None = None,
    algorithms: Sequence[str] = (),
    solvers: Mapping[str, str] | None = None,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    cases: str | None = None,
    most_clusters: int | None = None,
    family: Callable[[Path], str] | None = None,
    limits: Limits | None = None,
    ignore_objective: bool = False,
    colours: int | None = None,
    progress: Progress | None = None,
) -> Runs:
    """Time every algorithm on every instance, and measure the features. With `output`, it resumes and adds.

    The algorithms are those already in `output` and those given, or else those of the task's shipped model. `solvers`
    maps names to commands. `timeout` is each run's CPU time. Files that cannot be read are skipped with a warning.
    """
    solvers = dict(solvers or {})
    needed_by(algorithms)  # What cannot be sent to the servers is refused before anything is written.
    _check(task, algorithms, solvers, cases)
    if jobs < 1 or not (timeout is None or timeout > 0):
        raise UsageError("jobs and timeout must be positive")
    instances = find_instances([paths] if isinstance(paths, str | os.PathLike) else paths, family)
    given = {"task": task, "cutoff": timeout, "memory": memory, "cases": cases, "most_clusters": most_clusters}
    with ExitStack() as stack:
        folder = Path(output if output is not None else stack.enter_context(tempfile.TemporaryDirectory()))
        journal = stack.enter_context(closing(Journal(folder, given)))
        defaults = {**DEFAULTS, "cases": "clusters" if task == "minimal" else "instances", "provenance": _provenance()}
        journal.begin(defaults | {name: value for name, value in given.items() if value is not None})
        chosen = journal.choose([*algorithms, *solvers], solvers, () if algorithms else load_model(task).algorithms)
        runnable = [name for name in chosen if name not in journal.commands or name in solvers]
        _check(task, runnable, solvers, None)
        job = {
            **journal.header,
            "solvers": solvers,
            "extensions": needed_by(runnable),
            "built_in": [name for name in runnable if name not in solvers],
            "reading": {"limits": limits or Limits(), "ignore_objective": ignore_objective, "colours": colours},
        }
        try:
            with closing(Local(jobs) if scheduler is None else Cluster(scheduler)) as workers:
                collection = _Collection(journal, workers, job, progress or (lambda *_: None))
                collection.survey(instances)
                collection.measure(instances, runnable)
        except BaseException:
            # A scenario that is there already is not replaced by the part of it that a new algorithm has finished.
            if not (folder / "description.txt").exists() and (runs := journal.runs(chosen)):
                runs.save(folder)
            raise
        runs = journal.runs(chosen)
        if runs is None:
            raise RunsError("no instance has a run of every algorithm, so there is nothing to learn from")
        if left_out := len(journal.cases) - len(runs):
            message = f"cases that lack a run, and are only in the journal until their files are given too: {left_out}"
            warnings.warn(message, InputWarning, stacklevel=2)
        runs.save(folder)
        return runs
