"""Finding and ending all that a child has started. A guardian runs this file as a script, so it imports no sibling."""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
import sys
from collections.abc import Iterable


def _read(path: str) -> bytes:
    try:
        with open(path, "rb", buffering=0) as file:
            return file.readall()
    except OSError:
        return b""


def _listed(folder: str) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []


def descendants(roots: Iterable[int]) -> set[int]:
    """With the roots themselves, which is all that a system without /proc tells."""
    found: set[int] = set()
    pending = list(roots)
    while pending:
        if (process := pending.pop()) not in found:
            found.add(process)
            for thread in _listed(f"/proc/{process}/task"):
                pending += map(int, _read(f"/proc/{process}/task/{thread}/children").split())
    return found


def _session(leader: int) -> list[int]:
    members = []
    for process in map(int, filter(str.isdigit, _listed("/proc"))):
        with contextlib.suppress(OSError):
            members += [process] if os.getsid(process) == leader else []
    return members


def resident_bytes(leader: int) -> int:
    pages = [_read(f"/proc/{process}/statm").split()[1:2] for process in descendants([leader])]
    return sum(int(count) for each in pages for count in each) * os.sysconf("SC_PAGE_SIZE")


def processor_seconds(process: int) -> float | None:
    """Of all its threads so far, where the system tells."""
    ticks = _read(f"/proc/{process}/stat").rpartition(b")")[2].split()[11:13]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK") if ticks else None


def send(number: int, leader: int, members: Iterable[int]) -> None:
    """To the leader's process group, and to members that may have left it."""
    for target in (-leader, *members):
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.kill(target, number)


def end(leader: int) -> None:
    """All are frozen first, so that none can start another, or lose the parent through which it is found."""
    frozen: set[int] = set()
    send(signal.SIGSTOP, leader, ())
    while fresh := descendants(_session(leader)) - frozen:
        send(signal.SIGSTOP, leader, fresh)
        frozen |= fresh
    send(signal.SIGKILL, leader, frozen)


if __name__ == "__main__":
    for word in sys.argv[2:]:
        end(int(word))
    shutil.rmtree(sys.argv[1], ignore_errors=True)
