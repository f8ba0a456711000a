"""Run a solver to a wall-clock limit, and keep what it prints with the time of each line."""

import contextlib
import os
import re
import select
import signal
import subprocess
import tempfile
import time
from typing import NamedTuple

COLOUR = re.compile(r"\x1b\[[0-9;]*m")


class Transcript(NamedTuple):
    lines: list[tuple[float, str]]
    errors: str
    seconds: float
    exit_status: int
    """Negative for a signal."""


class Lines:
    """A pipe's lines, each with the seconds from `started` until its end arrived."""

    def __init__(self, pipe, started):
        self.found = []
        self.closed = False
        self._pipe, self._started, self._rest = pipe, started, bytearray()

    def read_some(self, deadline):
        """False at the end of the pipe or of the time."""
        left = self._started + deadline - time.perf_counter()
        if self.closed or left <= 0 or not select.select([self._pipe], [], [], left)[0]:
            return False
        chunk = os.read(self._pipe.fileno(), 2**16)
        now = time.perf_counter() - self._started
        self.closed = not chunk
        self._rest += chunk
        if b"\n" in chunk:
            *whole, self._rest = self._rest.split(b"\n")
            self.found += [(now, COLOUR.sub("", line.decode(errors="replace")).rstrip()) for line in whole]
        return not self.closed

    def read_until(self, deadline):
        while self.read_some(deadline):
            pass


def transcribe(command, limit, grace):
    """At the limit it gets SIGTERM, and after the grace its whole process group is killed."""
    with tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
            start_new_session=True,
        )
        lines = Lines(process.stdout, started)
        try:
            for deadline in limit, limit + grace:
                lines.read_until(deadline)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(max(started + deadline - time.perf_counter(), 0))
                    break
                process.terminate()
            seconds = time.perf_counter() - started
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            process.stdout.close()
        errors.seek(0)
        return Transcript(lines.found, errors.read().decode(errors="replace"), seconds, process.returncode)
