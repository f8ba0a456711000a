"""A child process that can be paused, measured and ended, and that never outlives its host."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import weakref
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ..core.budget import Budget
from . import family

SHORTEST_POLL, LONGEST_POLL = 0.002, 0.025

# A waiting shell costs a millisecond to start. Its input closes however the host ends, and only then is Python needed.
_GUARDIAN = 'trap "" HUP INT TERM; while read line; do leader=$line; done; exec "$@" $leader'
# The child tells the guardian its own number, and holds the pipe until then, so it is unguarded at no moment.
_LAUNCHER = 'echo $$ >&0 && exec "$@" '

_children: weakref.WeakSet[Child] = weakref.WeakSet()


def poll_seconds(waited: float) -> float:
    """Short waits end promptly, and long ones cost next to no processor time."""
    return min(SHORTEST_POLL + waited / 16, LONGEST_POLL)


def ending(status: int) -> str:
    """How a process ended, to follow its name in a message."""
    if status >= 0:
        return f"ended with status {status}"
    hint = ", as happens when memory runs out" if status == -signal.SIGKILL else ""
    return f"was ended by signal {-status} ({signal.strsignal(-status)}){hint}"


class _Holdings:
    """What must be given back, kept apart from the Child so that dropping one closes it too."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.gettempdir(), f"portfolio-{os.urandom(8).hex()}")
        self.process: subprocess.Popen[bytes] | None = None
        self.channel: socket.socket | None = None
        self.guardian = subprocess.Popen(
            ["/bin/sh", "-c", _GUARDIAN, "guardian", sys.executable, "-I", "-S", family.__file__, self.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            bufsize=0,
        )
        assert self.guardian.stdin is not None
        self.lifeline = self.guardian.stdin

    def release(self) -> None:
        if self.process is not None and self.process.returncode is None:
            family.end(self.process.pid)
            self.process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)
        self.guardian.kill()
        self.guardian.wait()
        self.let_go()

    def let_go(self) -> None:
        self.lifeline.close()
        if self.channel is not None:
            self.channel.close()


class Child:
    """One process in a session of its own, with all that it starts, and a temporary folder.

    They go on `close`, when the object is dropped, and when the host ends in any way.
    """

    def __init__(self) -> None:
        self._held = _Holdings()
        self._release = weakref.finalize(self, self._held.release)
        _children.add(self)
        self.folder = self._held.folder
        self.folder.mkdir(0o700)
        self.output = self.folder / "output.txt"
        self.cpu_seconds = 0.0
        """Known once it has ended."""
        self._paused: set[int] = set()

    @property
    def started(self) -> bool:
        return self._held.process is not None

    @property
    def closed(self) -> bool:
        return not self._release.alive

    def start(self, words: Sequence[str]) -> None:
        """It has no input, and all that it prints goes to `output`. Raises OSError if there is no such program."""
        with open(self.output, "wb") as output:
            self._launch(words, "</dev/null", output.fileno(), output.fileno(), {})

    def start_python(self, module: str, quiet: bool = True) -> socket.socket:
        """Run a module, whose input and output are the other end of the socket. If quiet, errors go to `output`."""
        words = [sys.executable, "-P", "-m", module]
        self._held.channel, theirs = socket.socketpair()
        for end in self._held.channel, theirs:
            end.setblocking(True)  # The host may have set a default timeout.
        with theirs, open(self.output, "wb") as output:
            errors = output.fileno() if quiet else None
            self._launch(words, "<&1", theirs.fileno(), errors, {"OPENBLAS_NUM_THREADS": "1"})
        return self._held.channel

    def _launch(self, words: Sequence[str], source: str, out: int, errors: int | None, env: Mapping[str, str]) -> None:
        if shutil.which(words[0]) is None:
            code = errno.EACCES if os.sep in words[0] and os.path.exists(words[0]) else errno.ENOENT
            raise OSError(code, os.strerror(code), words[0])
        self._held.process = subprocess.Popen(
            ["/bin/sh", "-c", _LAUNCHER + source, "launcher", *words],
            stdin=self._held.lifeline,
            stdout=out,
            stderr=errors,
            start_new_session=True,
            env={**os.environ, **env, "TMPDIR": str(self.folder)},
        )

    @property
    def _leader(self) -> int | None:
        """None once it is reaped, since its number may then be another's."""
        process = self._held.process
        return None if process is None or process.returncode is not None or self.closed else process.pid

    def pause(self) -> None:
        if leader := self._leader:
            self._paused = family.descendants([leader])
            family.send(signal.SIGSTOP, leader, self._paused)

    def resume(self) -> None:
        if self._paused and (leader := self._leader):
            family.send(signal.SIGCONT, leader, family.descendants([leader]))
        self._paused = set()

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        self.resume()
        try:
            yield
        finally:
            self.pause()

    def resident_bytes(self) -> int:
        """Of the process and all that it has started, where the system tells."""
        return family.resident_bytes(leader) if (leader := self._leader) else 0

    def processor_seconds(self) -> float | None:
        """So far. None once it has ended, or where the system does not tell."""
        return family.processor_seconds(leader) if (leader := self._leader) else None

    def status(self) -> int | None:
        """None while it lives; the negated signal if one ended it. What it leaves running is ended with it."""
        process = self._held.process
        assert process is not None
        if process.returncode is None:
            try:
                ended, code, usage = os.wait4(process.pid, os.WNOHANG)
                if not ended:
                    return None
                self.cpu_seconds = usage.ru_utime + usage.ru_stime
            except ChildProcessError:  # The host ignores SIGCHLD, or reaps every child itself.
                code = 0
            family.end(process.pid)
            process.returncode = os.waitstatus_to_exitcode(code)
            with contextlib.suppress(OSError):
                self._held.lifeline.write(b"\n")
        return process.returncode

    def wait(self, budget: Budget) -> int:
        """Let it run to its end. Raises Stopped, and leaves it paused, when the budget or its slice is spent."""
        began = last = time.monotonic()
        with self.running():
            while (status := self.status()) is None:
                time.sleep(poll_seconds(last - began))
                before, last = last, time.monotonic()
                budget.wait(last - before, self.resident_bytes)
        return status

    def close(self) -> None:
        self._release()


def _disown() -> None:
    """A fork of the host must neither end the host's children nor keep them alive."""
    for child in list(_children):
        if child._release.detach():
            child._held.let_go()


os.register_at_fork(after_in_child=_disown)
