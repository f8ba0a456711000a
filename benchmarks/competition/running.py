"""Run solvers on instances, each job on a core of its own."""

import math
import os
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import corpus
from processes import command

from .outcome import outcome, solution_of
from .transcript import transcribe

GRACE = 1.0
FROM_THE_INDEX = {"family": "family", "kind": "kind", "sense": "sense", "known_status": "status", "known_best": "best"}


def on_cores(items, work, jobs, minutes=None, each=1):
    """Call `work(item, scratch folder)` for the items in order. None is begun after the minutes, or Ctrl-C."""
    cores = sorted(os.sched_getaffinity(0))
    if not 1 <= jobs * each <= len(cores):
        sys.exit(f"--jobs times --cores must be from 1 to {len(cores)}, since each job has its cores to itself")
    waiting, ended = iter(list(items)), threading.Event()
    deadline = time.monotonic() + (math.inf if minutes is None else 60 * minutes)

    def job(own):
        # This pins the thread alone, and every process that it starts, with all of theirs.
        os.sched_setaffinity(0, own)
        with tempfile.TemporaryDirectory() as scratch:
            try:
                for item in waiting:
                    if ended.is_set() or time.monotonic() > deadline:
                        break
                    work(item, Path(scratch))
            except BaseException:
                ended.set()
                raise

    with ThreadPoolExecutor(jobs) as pool:
        try:
            for future in [pool.submit(job, cores[-jobs * each :][place::jobs]) for place in range(jobs)]:
                future.result()
        except KeyboardInterrupt:
            ended.set()
            print("Stopping after the instances in hand.", file=sys.stderr)


def run(folder, entries, solvers, journal, *, limit, grace=GRACE, jobs=1, minutes=None, cores=1):
    """All solvers run one instance in a row, from the same plain file. What the journal has is not run again."""

    def measure(numbered, scratch):
        number, entry = numbered
        name, first = entry["file"], number // 2 % len(solvers)
        pending = [solver for solver in solvers[first:] + solvers[:first] if (name, solver) not in journal.rows]
        file = corpus.decompressed(folder / name, scratch / "instance.xml") if pending else None
        for solver in pending:
            transcript = transcribe(command(solver, "solve", file), limit, grace)
            row = {"instance": name, "solver": solver, **{key: entry[column] for key, column in FROM_THE_INDEX.items()}}
            row |= outcome(transcript, entry["kind"], limit)
            if solution := solution_of(transcript):
                row["solution"] = journal.keep(name, solver, solution)
            journal.add(row)
            value = "" if row["objective"] is None else row["objective"]
            progress = f"{number + 1:4}/{len(entries)} {name:64} {solver:22} {row['status']:8}"
            print(f"{progress}{value:>12}{row['seconds']:7.2f} s\n", end="", file=sys.stderr, flush=True)

    on_cores(enumerate(entries), measure, jobs, minutes, cores)
