"""A process that has imported the solver once, and forks to serve each job: JSON lines in, JSON lines out."""

from __future__ import annotations

import contextlib
import json
import os
import sys
import traceback
from typing import TextIO

from portfolio import features
from portfolio.solvers import (
    Budget,
    Engine,
    InputError,
    Problem,
    SearchOptions,
    Stopped,
    UsageError,
    normalise,
    statements,
)

from ..extensions import restore
from .isolation import Record
from .measuring import records


def _warm_up(job: Record) -> None:
    """Run the job's algorithms on a toy, so that no measurement pays for an import."""
    from portfolio.solvers import build_minimiser, build_solver

    rows = [(0, 1, 1), (1, 0, 1), (1, 1, 0), (0, 0, 0)]
    tables = [statements.table(scope, rows) for scope in (["a", "b", "c"], ["b", "c", "d"], ["d", "e", "a"])]
    # What only global constraints need is loaded once in a run too, but that says nothing of an algorithm.
    constraints = [*tables, statements.all_different(["a", "f", "g"]), statements.predicate("le(add(a,f,g,h),150)")]
    problem = Problem(dict.fromkeys("abcde", range(2)) | dict.fromkeys("fgh", range(200)), constraints)
    network = normalise(problem)
    features.measure_stated(problem)
    features.measure(network, features.INVARIANT_GROUPS)
    for spec in job["built_in"]:
        with contextlib.suppress(Exception):  # A faulty algorithm fails again where it is measured.
            engine = Engine(network, Budget(1))
            if job["task"] == "minimal":
                build_minimiser(spec, engine, SearchOptions()).run()
            else:
                build_solver(spec, engine, SearchOptions()).solve()


def _serve(job: Record, replies: TextIO) -> None:
    if job.get("extensions"):
        # They are imported after the fork, so that a server that is used again never runs a stale copy.
        try:
            restore(job["extensions"])
        except (Exception, SystemExit) as error:
            reason = str(error) if isinstance(error, UsageError) else traceback.format_exc()
            print(json.dumps({"kind": "failure", "error": reason}), file=replies, flush=True)
            return
        _warm_up(job)
    try:
        for record in records(job):
            print(json.dumps(record), file=replies, flush=True)
    except (InputError, Stopped, MemoryError) as error:
        reason = str(error) if isinstance(error, InputError) else "reading it passed the time or memory limit"
        print(json.dumps({"kind": "failure", "error": reason}), file=replies, flush=True)


def main() -> None:
    # Whatever an extension prints must not end up among the records.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    warmed = None
    for line in sys.stdin:
        job = json.loads(line)
        if warmed != (warmed := (job["task"], job["built_in"])):
            _warm_up(job)
        child = os.fork()
        if not child:
            status = 1
            try:
                _serve(job, replies)
                status = 0
            except BaseException:
                sys.excepthook(*sys.exc_info())
            finally:
                os._exit(status)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if code:
            print(json.dumps({"kind": "failure", "error": f"reading it ended with {code}"}), file=replies)
        print(json.dumps({"kind": "end"}), file=replies, flush=True)


if __name__ == "__main__":
    main()
