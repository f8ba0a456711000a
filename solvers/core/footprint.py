"""How much memory one job takes, in a process that may hold much else."""

from __future__ import annotations

import resource
import sys
import threading

MOST_BYTES_A_FAULT = resource.getpagesize() ** 2 // 8
"""A huge page."""


def resident_bytes() -> int:
    try:
        with open("/proc/self/statm", "rb") as status:
            return int(status.read().split()[1]) * resource.getpagesize()
    except OSError:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


def _own_faults() -> int | None:
    """This thread's page faults, where the system counts them."""
    if not hasattr(resource, "RUSAGE_THREAD") or not resource.getrusage(resource.RUSAGE_SELF).ru_minflt:
        return None
    usage = resource.getrusage(resource.RUSAGE_THREAD)
    return usage.ru_minflt + usage.ru_majflt


class Footprint:
    """The growth of the process since the job began, less what the job's threads cannot have caused.

    The system does not say whose a page is. But a thread gets new memory only by page faults, so growth between two of
    its measurements is charged to the job only as far as its faults could explain it.
    """

    def __init__(self) -> None:
        self._floor = resident_bytes()
        self._charged: dict[int, int] = {}
        self._seen = {threading.get_native_id(): (self._floor, _own_faults() or 0)}

    def measure(self) -> int:
        thread, resident, faults = threading.get_native_id(), resident_bytes(), _own_faults()
        self._floor = min(self._floor, resident)
        if faults is None:
            return resident - self._floor
        resident_before, faults_before = self._seen.get(thread, (self._floor, 0))
        self._seen[thread] = resident, faults
        growth = min(resident - resident_before, MOST_BYTES_A_FAULT * (faults - faults_before))
        self._charged[thread] = self._charged.get(thread, 0) + max(0, growth)
        return min(resident - self._floor, sum(self._charged.copy().values()))
