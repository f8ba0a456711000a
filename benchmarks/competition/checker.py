"""The official XCSP3 solution checker, which is in ACE's jar. One JVM serves many solutions."""

import contextlib
import re
import subprocess
import threading
import time
from collections import defaultdict
from pathlib import Path

import corpus
from processes import jar

from .running import on_cores
from .transcript import Lines

CHECKER = "org.xcsp.parser.callbacks.SolutionChecker"
PATIENCE = 60
_END = "END OF CHECK"
_TOO_SLOW = f"the checker needs more than {PATIENCE} s"


def _java(*arguments):
    return ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xss64m", "-cp", jar("ACE*.jar"), *arguments]


def verdict(said):
    """`check` is `accepted`, `rejected`, or `undecided` if the checker itself gave up."""
    if found := re.search(r"^OK\b[ \t]*(-?\d+)?", said, re.MULTILINE):
        return {"check": "accepted", "checked_cost": found[1] and int(found[1])}
    complaint = " ".join(word for line in said.splitlines() if not line.startswith("LOG:") for word in line.split())
    rejected = re.search(r"INVALID Solution|Wrong value for variable", said)
    return {"check": "rejected" if rejected else "undecided", "complaint": complaint[:300] or "no answer"}


def check_alone(instance, solution):
    with solution.open() as text:
        try:
            ended = subprocess.run(_java(CHECKER, instance), stdin=text, capture_output=True, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            return verdict(_TOO_SLOW)
    return verdict((ended.stdout + ended.stderr).decode(errors="replace"))


class Checker:
    def __init__(self):
        self._server = None

    def check(self, instance, solution):
        """Both are plain files. Only a JVM of its own may reject, so that no earlier check can be the cause."""
        try:
            found = verdict(self._ask_server(instance, solution))
        except subprocess.TimeoutExpired:
            return verdict(_TOO_SLOW)
        return found if found["check"] == "accepted" else check_alone(instance, solution)

    def _ask_server(self, instance, solution):
        if self._server is None:
            command = _java(Path(__file__).with_name("CheckSolutions.java"))
            pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            self._server = subprocess.Popen(command, bufsize=0, **pipes)
        with contextlib.suppress(BrokenPipeError):
            self._server.stdin.write(f"{instance}\t{solution}\n".encode())
        lines = Lines(self._server.stdout, time.perf_counter())
        while lines.read_some(PATIENCE):
            if lines.found and lines.found[-1][1] == _END:
                return "\n".join(line for _, line in lines.found[:-1])
        self.close()
        if not lines.closed:
            raise subprocess.TimeoutExpired(CHECKER, PATIENCE)
        return ""

    def close(self):
        if self._server is not None:
            with self._server:
                self._server.kill()
            self._server = None


def check_all(folder, journal, solvers, jobs=1):
    """Add a verdict to each row of these solvers that has a solution and none yet."""
    pending, checkers = defaultdict(list), defaultdict(Checker)
    for row in journal.rows.values():
        if row["solver"] in solvers and "solution" in row and "check" not in row:
            pending[row["instance"]].append(row)

    def check(name, scratch):
        instance, solution = corpus.decompressed(folder / name, scratch / "instance.xml"), scratch / "solution.xml"
        for row in pending[name]:
            solution.write_text(journal.solution(row))
            found = checkers[threading.get_ident()].check(instance, solution)
            journal.add({"instance": name, "solver": row["solver"], **found})

    try:
        on_cores(pending, check, jobs)
    finally:
        for checker in checkers.values():
            checker.close()
