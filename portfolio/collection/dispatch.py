"""Handing jobs to servers: on this machine through joblib, or on a Dask cluster."""

from __future__ import annotations

import contextlib
import json
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from joblib import Parallel, delayed

from portfolio.solvers import Child, UsageError

if TYPE_CHECKING:
    from .isolation import Record

Sink = Callable[["Record", "Record"], None]


class Server:
    def __init__(self) -> None:
        self.child = Child()
        self._channel = self.child.start_python(f"{__package__}.server", quiet=False)

    def records(self, job: Record) -> Iterator[Record]:
        with contextlib.suppress(OSError), self._channel.makefile("rb") as replies:
            self._channel.sendall(f"{json.dumps(job)}\n".encode())
            for line in replies:
                if not line.endswith(b"\n"):
                    break
                record = json.loads(line)
                if record["kind"] == "end":
                    return
                yield record
        raise ChildProcessError(f"the process that was measuring {job['path']} has gone")


class Servers:
    """Idle servers are reused. Each ends, with all that it has started, on `close` or with this process."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Server] = []
        self._all: list[Server] = []
        self._closed = False

    def _take(self) -> Server:
        with self._lock:
            if self._closed:
                raise ChildProcessError("the collection has ended")
            if not self._idle:
                self._all.append(Server())
                return self._all[-1]
            return self._idle.pop()

    def records(self, job: Record) -> Iterator[Record]:
        server = self._take()
        yield from server.records(job)
        self._idle.append(server)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for server in self._all:
            server.child.close()


class Local:
    """Each record reaches the sink as soon as it is measured."""

    def __init__(self, jobs: int) -> None:
        self._threads = jobs
        self._servers = Servers()

    def run(self, jobs: Sequence[Record], sink: Sink) -> None:
        def serve(job: Record) -> None:
            for record in self._servers.records(job):
                sink(job, record)

        Parallel(self._threads, backend="threading", batch_size=1)(map(delayed(serve), jobs))

    def close(self) -> None:
        self._servers.close()


_WORKER_SERVERS = Servers()


def _serve_on_worker(job: Record) -> list[Record]:
    return list(_WORKER_SERVERS.records(job))


class Cluster:
    """A task is one measurement, so a worker that dies loses no other. The workers must see the files' paths."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise UsageError("--scheduler needs Dask: install csp-portfolio[cluster]") from None
        self._dask: Any = distributed
        self._client = self._dask.Client(address)

    def run(self, jobs: Sequence[Record], sink: Sink) -> None:
        parts = [job for job in jobs if "wanted" not in job]
        parts += [{**job, "wanted": [each]} for job in jobs for each in job.get("wanted", ())]
        pending = {self._client.submit(_serve_on_worker, part, pure=False, retries=2): part for part in parts}
        for future in self._dask.as_completed(list(pending), loop=self._client.loop):
            part = pending.pop(future)
            for record in future.result():
                sink(part, record)
            future.release()

    def close(self) -> None:
        self._client.close()
