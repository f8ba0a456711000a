"""A user's own solver: a command that speaks the XCSP competition protocol. Only a caller can name one."""

from __future__ import annotations

import contextlib
import io
import os
import re
import shlex
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NoReturn

from portfolio.solvers import (
    Budget,
    InputError,
    Problem,
    Solver,
    UnsupportedError,
    UsageError,
    load_solutions,
    write,
)

PLACEHOLDER = "{file}"
_POLL_SECONDS = 0.005
_COLOURS = re.compile(rb"\x1b\[[0-9;]*m")


def parse_solvers(given: Iterable[str]) -> dict[str, str]:
    """From `NAME=COMMAND` texts."""
    solvers = {}
    for text in given:
        name, _, template = text.partition("=")
        command_words(template, name)
        solvers[name.strip()] = template
    return solvers


def command_words(template: str, name: str) -> list[str]:
    try:
        words = shlex.split(template)
    except ValueError as error:
        raise UsageError(f"the command of {name}: {error}") from None
    if not any(PLACEHOLDER in word for word in words):
        raise UsageError(f"a solver is NAME=COMMAND, with {PLACEHOLDER} in the command; that of {name!r} has none")
    return words


class ExternalSolver(Solver):
    """Gets the problem as plain XCSP3, and no shell. Between its turns the process is suspended."""

    def __init__(self, name: str, template: str, problem: Problem, budget: Budget) -> None:
        self.name = name
        self.problem = problem
        self.budget = budget
        self.cpu_seconds = 0.0
        self._folder = tempfile.TemporaryDirectory(prefix="portfolio-")
        self._instance = Path(self._folder.name, "instance.xml")
        self._output = Path(self._folder.name, "output.txt")
        self._words = [word.replace(PLACEHOLDER, str(self._instance)) for word in command_words(template, name)]
        self._process: subprocess.Popen[bytes] | None = None
        write(problem, self._instance, "xcsp3", budget=budget)

    nodes = counted = 0

    def solutions(self) -> Iterator[NoReturn]:
        raise UsageError(f"{self.name} is a command, so it can only look for one solution")

    def count(self) -> NoReturn:
        raise UsageError(f"{self.name} is a command, so it cannot count")

    def solve_stated(self) -> list[int] | None:
        """A checked solution in the problem's codes. Raises UnsupportedError if the command gives no right answer."""
        if self._process is None:
            try:
                with open(self._output, "wb") as output:
                    self._process = subprocess.Popen(
                        self._words, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True
                    )
            except OSError as error:
                raise UsageError(f"{self.name} cannot run {self._words[0]!r}: {error.strerror}") from None
        self._signal(signal.SIGCONT)
        try:
            while not (ended := os.wait4(self._process.pid, os.WNOHANG))[0]:
                time.sleep(_POLL_SECONDS)
                self.budget.wait(_POLL_SECONDS, self._resident_bytes)
        finally:
            self._signal(signal.SIGSTOP)
        self._process.returncode = os.waitstatus_to_exitcode(ended[1])
        self.cpu_seconds = ended[2].ru_utime + ended[2].ru_stime
        return self._answer(_COLOURS.sub(b"", self._output.read_bytes()))

    def _answer(self, output: bytes) -> list[int] | None:
        statuses = [line.split()[1] for line in output.splitlines() if line.startswith(b"s ") and line[2:].strip()]
        if statuses[-1:] == [b"UNSATISFIABLE"]:
            return None
        if statuses[-1:] != [b"SATISFIABLE"]:
            raise UnsupportedError(f"{self.name} ended without an answer")
        try:
            codes = list(load_solutions(self.problem, io.BytesIO(output))[-1])
        except (InputError, IndexError) as error:
            raise UnsupportedError(f"{self.name} printed no solution that can be read: {error}") from None
        if faults := self.problem.violations(codes):
            raise UnsupportedError(f"{self.name} printed a wrong solution: {faults[0]}")
        return codes

    def _resident_bytes(self) -> int:
        """Of the command and all that it has started, where the system tells."""
        total, pending = 0, [str(self._process.pid)] if self._process else []
        while pending:
            process = Path("/proc", pending.pop())
            with contextlib.suppress(OSError):
                total += int((process / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
                pending += (process / "task" / process.name / "children").read_text().split()
        return total

    def _signal(self, number: int) -> None:
        if self._process is not None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, number)

    def close(self) -> None:
        self._signal(signal.SIGKILL)
        if self._process is not None:
            self._process.wait()
        self._process = None
        self._folder.cleanup()
