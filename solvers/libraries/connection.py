"""The host's end of a library's process. An idle one is kept for the next problem, which saves its start-up."""

from __future__ import annotations

import contextlib
import copy
import pickle
import select
import time
from collections.abc import Iterator
from pathlib import Path

from ..problem.problem import Problem
from .child import Child, ending
from .messages import Job, Question, Report, framed, unframed

LARGEST_KEPT = 200 * 2**20
"""A process that holds more bytes is ended, not kept."""

BATCH = 2000

_idle: dict[str, Connection] = {}


class Connection:
    """It never blocks, since the other end may be paused, or busy in the library."""

    def __init__(self) -> None:
        self.child = Child()
        self.questions = 0
        self._socket = self.child.start_python(f"{__package__}.worker")
        self._socket.setblocking(False)
        self._incoming, self._outgoing = bytearray(), bytearray()

    @classmethod
    def to(cls, backend: str) -> Connection:
        kept = _idle.pop(backend, None)
        return kept if kept and not kept.child.closed and kept.child.status() is None else cls()

    def keep_for(self, backend: str) -> None:
        fit = self.child.status() is None and self.child.resident_bytes() <= LARGEST_KEPT
        if not fit or _idle.setdefault(backend, self) is not self:
            self.child.close()

    def send(self, message: Job | Question) -> None:
        self._outgoing += framed(message)

    def exchange(self, seconds: float) -> list[Report]:
        """Wait at most so long for news. Raises ChildProcessError, with the cause, if the process has gone."""
        poll = select.poll()
        poll.register(self._socket, select.POLLIN | (select.POLLOUT if self._outgoing else 0))
        if not poll.poll(1000 * seconds):
            return []
        if self._outgoing:
            with contextlib.suppress(BlockingIOError, ConnectionError):
                del self._outgoing[: self._socket.send(self._outgoing)]
        try:
            while data := self._socket.recv(2**18):
                self._incoming += data
        except BlockingIOError:
            return list(unframed(self._incoming))
        except ConnectionError:
            pass
        if last_words := list(unframed(self._incoming)):
            return last_words
        raise ChildProcessError(self._cause())

    def _cause(self) -> str:
        patience = time.monotonic() + 0.5
        while (status := self.child.status()) is None and time.monotonic() < patience:
            time.sleep(0.002)
        lines = self.child.output.read_text(errors="replace").splitlines()
        said = [line.strip() for line in lines if line.strip() and not line.lstrip().startswith(("@", "***"))]
        return ("hung up" if status is None else ending(status)) + (f": {said[-1][:200]}" if said else "")


def store(problem: Problem, path: Path) -> Iterator[None]:
    """Write a job's file, in steps between which the caller may stop."""
    bare = copy.copy(problem)
    bare.constraints = ()
    for cached in "_positions", "numbers":
        vars(bare).pop(cached, None)
    with open(path, "wb") as file:
        writer = pickle.Pickler(file, pickle.HIGHEST_PROTOCOL)
        writer.dump(bare)
        for start in range(0, len(problem.constraints), BATCH):
            yield
            writer.dump(problem.constraints[start : start + BATCH])
        writer.dump(None)
